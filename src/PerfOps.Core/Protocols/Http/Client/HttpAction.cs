using System.Diagnostics;
using System.Runtime.CompilerServices;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.EventLoops;
using PerfOps.Protocols.Http.Checks;
using PerfOps.Protocols.Http.Connections;
using PerfOps.Protocols.Http.Cookies;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Http.Client;

/// <summary>
/// Sends one request, follows its redirects, and reads the answer to its last byte. Filling in templates and looking
/// into the answer are not timed. Both HTTP clients are driven from here, so they treat a reply alike.
/// </summary>
internal sealed class HttpAction(RequestTemplate template, HttpTransport transport) : IStepAction
{
    private const int MaxRedirects = 10;
    private const string Authorization = "Authorization";

    // Looking into more than this would delay the timing of the loop's other requests.
    private const int MaxBytesInspectedOnLoop = 32 * 1024;
    private const int MaxPackedBytesInspectedOnLoop = 4 * 1024;

    private readonly RequestBuilder requests = new(template);
    private readonly ReplyParts wanted = template.WantedParts();
    private readonly int[] expectedStatuses = [.. template.ExpectStatus];
    private readonly bool inspectsReply = template.InspectsResponse;

    /// <summary>The variables that it extracts and that some step uses as its address.</summary>
    public string[] LinkVariables { get; init; } = [];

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
            if (request.Follow(reply) is not { } next || expectedStatuses.Contains(reply.Status))
            {
                var failure = CheckStatus(reply.Status, token);
                if (failure is null && inspectsReply)
                {
                    failure = await InspectAsync(request, reply, iteration);
                }

                return totals.Answered(reply, failure);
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

    private static bool IsCostlyToInspect(HttpReply reply)
    {
        var isPacked = reply.Header(ReplyParts.ContentEncoding) is not null;
        var limit = isPacked ? MaxPackedBytesInspectedOnLoop : MaxBytesInspectedOnLoop;
        return reply.Wanted.KeepsBody && reply.BodyLength > limit;
    }

    private ValueTask<TokenResult> GetTokenAsync(EventLoop? loop, CancellationToken cancellation)
    {
        var token = transport.Tokens!.GetAsync(cancellation);
        return token.IsCompleted || loop is null ? token : new(loop.ResumeAfter(token.AsTask()));
    }

    private StepFailure? CheckStatus(int status, TokenResult? tokenResult)
    {
        if (expectedStatuses.Length == 0 ? status < 400 : expectedStatuses.Contains(status))
        {
            return null;
        }

        if (status == 401 && tokenResult?.Token is { } token)
        {
            transport.Tokens!.Reject(token);
        }

        var expected = expectedStatuses.Length == 0 ? null : $"Expected {string.Join(" or ", expectedStatuses)}.";
        return new StepFailure($"HTTP {status}", expected);
    }

    private ValueTask<StepFailure?> InspectAsync(PreparedRequest request, HttpReply reply, Iteration iteration)
    {
        if (iteration.Loop is not null && IsCostlyToInspect(reply))
        {
            return new(InspectOffLoopAsync(request, reply, iteration));
        }

        return new(Inspect(request, reply, iteration));
    }

    private Task<StepFailure?> InspectOffLoopAsync(PreparedRequest request, HttpReply reply, Iteration iteration) =>
        iteration.Loop!.ResumeAfter(Task.Run(() => Inspect(request, reply, iteration)));

    private StepFailure? Inspect(PreparedRequest request, HttpReply reply, Iteration iteration)
    {
        using var checker = new ResponseChecker(reply, iteration);
        if (checker.Inspect(template.Expectations, template.Extractions) is { } failure)
        {
            return failure;
        }

        foreach (var variable in LinkVariables)
        {
            ExtractedLinks.Remember(variable, request, reply, iteration);
        }

        return null;
    }
}
