using System.Diagnostics;
using System.Runtime.CompilerServices;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.EventLoops;
using PerfOps.Protocols.Http.Connections;
using PerfOps.Protocols.Http.Cookies;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Http.Client;

/// <summary>
/// Sends one request, follows its redirects, and reads the answer to its last byte. Filling in templates and looking
/// into the answer are not timed. Both HTTP clients are driven from here, so they treat a reply alike.
/// </summary>
internal sealed class HttpAction(RequestTemplate template, HttpTransport transport, ReplyJudge judge, ReplyParts wanted)
    : IStepAction
{
    private const int MaxRedirects = 10;
    private const string Authorization = "Authorization";

    private readonly RequestBuilder requests = new(template);

    public bool ReportsRedirects => true;

    public bool CanRunOnEventLoop => transport.HasOwnConnections;

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation)
    {
        var request = requests.Build(iteration);
        var token = transport.Tokens is null ? null : await GetTokenAsync(iteration.Loop, cancellation);
        if (token?.Failure is { } noToken)
        {
            return new StepOutcome(noToken);
        }

        request = WithToken(request, token);
        var client = transport.ClientOf(iteration.Loop);
        var totals = new ReplyTotals(Stopwatch.GetTimestamp());
        var redirects = 0;
        var resends = 0;
        while (redirects <= MaxRedirects)
        {
            var reply = new HttpReply(wanted);
            try
            {
                await client.SendAsync(CookieJar.AddTo(request, iteration), reply, cancellation);
            }
            catch (Exception error)
                when (error is HttpRequestException or IOException && !cancellation.IsCancellationRequested)
            {
                if (transport.Resends.Allows(request, reply, error, resends))
                {
                    resends++;
                    continue;
                }

                totals.AddHead(request, reply);
                return totals.Unanswered(HttpFailures.Classify(error, request.Uri));
            }
            finally
            {
                iteration.IsRedirected |= IsRedirect(reply.Status);
            }

            totals.AddWhole(request, reply);
            CookieJar.Store(request, reply, iteration, transport.RefusedCookies);
            if (request.Follow(reply) is not { } next || judge.AsksFor(request, reply, iteration))
            {
                var failure = judge.CheckStatus(request, reply, iteration);
                if (failure is not null && reply.Status == 401 && token?.Token is { } refused)
                {
                    transport.Tokens!.Reject(refused);
                }

                return await judge.JudgeAsync(totals.Answered(reply, failure), request, reply, iteration);
            }

            request = next;
            redirects++;
        }

        return totals.Unanswered(new("Too many redirects", $"Still redirected after {MaxRedirects} hops."));
    }

    /// <summary>Whether a status sends the client elsewhere. 304 only says that the client's copy is current.</summary>
    private static bool IsRedirect(int status) => status is >= 300 and < 400 and not 304;

    private static PreparedRequest WithToken(PreparedRequest request, TokenResult? token)
    {
        if (token is null || !request.IsTrusted || request.Header(Authorization) is not null)
        {
            return request;
        }

        return request with { Headers = [.. request.Headers, new(Authorization, "Bearer " + token.Token)] };
    }

    private ValueTask<TokenResult> GetTokenAsync(EventLoop? loop, CancellationToken cancellation)
    {
        var token = transport.Tokens!.GetAsync(cancellation);
        return token.IsCompleted || loop is null ? token : new(loop.ResumeAfter(token.AsTask()));
    }
}
