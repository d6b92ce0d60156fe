using System.Diagnostics;
using System.Runtime.CompilerServices;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Transcripts;
using PerfOps.Engine.Users;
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
    public const int MaxRedirects = 10;

    public static readonly StepFailure TooManyRedirects = new(
        "Too many redirects",
        $"Still redirected after {MaxRedirects} hops."
    );

    private readonly RequestSource requests = new(template, transport);

    /// <summary>Whether its outcomes can describe their replies, for the samples.</summary>
    public bool KeepsBodies { get; init; }

    public bool ReportsRedirects => true;

    public bool CanRunOnEventLoop => transport.HasOwnConnections;

    public bool QuotesOthers => false;

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation)
    {
        var request = requests.Build(iteration);
        var token = await requests.GetTokenAsync(request, iteration, cancellation);
        if (token?.Failure is { } noToken)
        {
            return new StepOutcome(noToken);
        }

        request = RequestSource.WithToken(request, token);
        var signed = requests.Sign(request, iteration);
        var client = transport.ClientOf(iteration.Loop);
        var totals = new ReplyTotals(Stopwatch.GetTimestamp());
        var redirects = 0;
        var resends = 0;
        while (redirects <= MaxRedirects)
        {
            var sent = CookieJar.AddTo(signed, iteration);
            var sentAt = iteration.UserPool.Transcript is null ? 0 : Stopwatch.GetTimestamp();
            var reply = new HttpReply(wanted);
            try
            {
                await client.SendAsync(sent, reply, cancellation);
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
                iteration.UserPool.Transcript?.Add(Transcribe(sent, reply, sentAt));
            }

            totals.AddWhole(request, reply);
            CookieJar.Store(request, reply, iteration, transport.RefusedCookies);
            if (request.Follow(reply) is not { } next || judge.AsksFor(request, reply, iteration))
            {
                var outcome = totals.Answered(reply, judge.CheckStatus(request, reply, iteration));
                if (outcome.Failure is not null && reply.Status == 401)
                {
                    token?.Reject();
                }

                return await judge.JudgeAsync(
                    KeepsBodies ? Described(outcome, sent, reply) : outcome,
                    sent,
                    reply,
                    iteration
                );
            }

            request = next;
            signed = requests.Sign(next, iteration);
            redirects++;
        }

        return totals.Unanswered(TooManyRedirects);
    }

    /// <summary>Whether a status sends the client elsewhere. 304 only says that the client's copy is current.</summary>
    private static bool IsRedirect(int status) => status is >= 300 and < 400 and not 304;

    private static StepOutcome Described(StepOutcome outcome, PreparedRequest request, HttpReply reply) =>
        outcome with
        {
            Describe = () => HttpExchanges.Of(request, reply, Exchange.SampleLength),
        };

    private static Exchange Transcribe(PreparedRequest request, HttpReply reply, long sentAt)
    {
        var duration = Stopwatch.GetElapsedTime(sentAt);
        var exchange = HttpExchanges.Of(request, reply, Exchange.TranscriptLength);
        exchange.Duration = duration;
        return exchange;
    }
}
