using System.Diagnostics;
using System.Runtime.CompilerServices;
using PerfOps.Engine;
using PerfOps.Engine.Transcripts;
using PerfOps.Engine.Users;
using PerfOps.Protocols.Http;
using PerfOps.Protocols.Http.Client;
using PerfOps.Protocols.Http.Connections;
using PerfOps.Protocols.Http.Cookies;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Streams;

/// <summary>
/// Sends the request that opens a step's stream, with the cookies, token and trace id of any other, and follows its
/// redirects. Its calls end on any thread.
/// </summary>
internal sealed class StreamOpener
{
    private readonly HttpTransport transport;
    private readonly RequestSource requests;
    private readonly ReplyParts wanted;
    private readonly bool keepsBodies;

    /// <param name="headers">The headers of the reply that the protocol itself looks at.</param>
    public StreamOpener(RequestStep step, StepServices services, params string[] headers)
    {
        var session = HttpResource.Of(services);
        transport = session.Transport;
        requests = new RequestSource(step.Request, transport);
        Judge = session.CreateJudge(step.Request);
        wanted = session.WantedParts(step, Judge, headers);
        keepsBodies = services.Plan.KeepsBodies;
    }

    public ReplyJudge Judge { get; }

    public bool CanRunOnEventLoop => transport.HasOwnConnections;

    /// <summary>Whether an error is the connection's, and not the end of the step's time.</summary>
    public static bool IsBreak(Exception error, CancellationToken stop) =>
        error is HttpRequestException or IOException && !stop.IsCancellationRequested;

    public PreparedRequest Build(Iteration iteration) => requests.Build(iteration);

    /// <summary>
    /// Starts the text of an exchange on a connection that is open, if a transcript or the samples want it.
    /// </summary>
    public Exchange? Describe(string method, string address, Iteration iteration)
    {
        var transcript = iteration.UserPool.Transcript;
        var exchange = keepsBodies || transcript is not null ? new Exchange { Method = method, Uri = address } : null;
        return transcript?.Add(exchange!) ?? exchange;
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<OpenedStream> OpenAsync(PreparedRequest request, Iteration iteration, CancellationToken stop)
    {
        var token = await requests.GetTokenAsync(request, iteration, stop);
        var start = Stopwatch.GetTimestamp();
        if (token?.Failure is { } noToken)
        {
            return new OpenedStream(request, new HttpReply(wanted), start) { Failure = noToken };
        }

        request = RequestSource.WithToken(request, token);
        var redirects = 0;
        var resends = 0;
        while (redirects <= HttpAction.MaxRedirects)
        {
            var sent = CookieJar.AddTo(requests.Sign(request, iteration), iteration);
            var exchange = Describe(sent, iteration);
            var head = new HttpReply(wanted);
            HttpResponseMessage response;
            try
            {
                response = await transport.StreamClientOf(iteration.Loop).OpenAsync(sent, head, stop);
            }
            catch (Exception error) when (IsBreak(error, stop))
            {
                if (transport.Resends.Allows(request, head, error, resends))
                {
                    resends++;
                    continue;
                }

                return new OpenedStream(request, head, start) { Failure = HttpFailures.Classify(error, request.Uri) };
            }

            if (exchange is not null)
            {
                HttpExchanges.AddHead(exchange, head);
            }

            CookieJar.Store(request, head, iteration, transport.RefusedCookies);
            if (head.Status == 401)
            {
                token?.Reject();
            }

            if (request.Follow(head) is not { } next)
            {
                return new OpenedStream(request, head, start)
                {
                    Response = response,
                    Exchange = exchange,
                    Token = token,
                };
            }

            response.Dispose();
            iteration.IsRedirected = true;
            request = next;
            redirects++;
        }

        return new OpenedStream(request, new HttpReply(wanted), start) { Failure = HttpAction.TooManyRedirects };
    }

    private Exchange? Describe(PreparedRequest request, Iteration iteration)
    {
        if (iteration.UserPool.Transcript is { } transcript)
        {
            return transcript.Add(HttpExchanges.Of(request, Exchange.TranscriptLength));
        }

        return keepsBodies ? HttpExchanges.Of(request, Exchange.SampleLength) : null;
    }
}
