using System.Buffers;
using System.Diagnostics;
using System.Globalization;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Transcripts;
using PerfOps.Engine.Users;
using PerfOps.Protocols.Http.Client;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Streams;

/// <summary>A request whose reply has begun, or why it has not. Disposing it ends the reply.</summary>
internal sealed class OpenedStream(PreparedRequest request, HttpReply head, long startedAt) : IDisposable
{
    private const int MaxErrorBytes = 64 * 1024;

    public PreparedRequest Request => request;

    public HttpReply Head => head;

    /// <summary>The <see cref="Stopwatch"/> timestamp at which its first request set out.</summary>
    public long StartedAt => startedAt;

    /// <summary>Null when nothing answered.</summary>
    public HttpResponseMessage? Response { get; init; }

    /// <summary>The OAuth token that it carried, if any.</summary>
    public TokenResult? Token { get; init; }

    /// <summary>Why nothing answered.</summary>
    public StepFailure? Failure { get; init; }

    /// <summary>Null unless a transcript or the samples want the text.</summary>
    public Exchange? Exchange { get; init; }

    /// <summary>What the try has come to with its head, before any event.</summary>
    public StepOutcome ToOutcome(StepFailure? failure)
    {
        var untilHead = Stopwatch.GetElapsedTime(startedAt, Math.Max(startedAt, head.HeadAt));
        var status = head.Status == 0 ? null : head.Status.ToString(CultureInfo.InvariantCulture);
        var exchange = Exchange;
        return new StepOutcome(failure, status, Response is null ? 0 : request.Body?.Length ?? 0, head.BodyLength)
        {
            Duration = Stopwatch.GetElapsedTime(startedAt),
            Phases = head.Opening,
            FirstByte = head.Opening.Aggregate(untilHead, (rest, phase) => rest - phase.Duration),
            MetricSamples = ServerTiming.Of(head),
            Describe = exchange is null ? null : () => exchange,
        };
    }

    /// <summary>The outcome of a reply that is no stream, with the start of its body, which often says why.</summary>
    public async Task<StepOutcome> RefuseAsync(StepFailure? failure, Iteration iteration, CancellationToken stop)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(MaxErrorBytes);
        try
        {
            var body = await Response!.Content.ReadAsStreamAsync(stop);
            head.AddBody(
                buffer.AsSpan(0, await body.ReadAtLeastAsync(buffer, MaxErrorBytes, throwOnEndOfStream: false, stop))
            );
        }
        catch (IOException) when (!stop.IsCancellationRequested)
        {
            // The status is the cause, whatever became of the body.
        }

        ArrayPool<byte>.Shared.Return(buffer);
        Exchange?.ResponseBody = head.Start(MaxErrorBytes);
        return ToOutcome(failure) with { RetryAfter = RetryAfter.Of(head, iteration.Now) };
    }

    public void Dispose() => Response?.Dispose();
}
