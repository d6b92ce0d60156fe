using System.Diagnostics;
using System.Globalization;
using PerfOps.Engine.Steps;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Http.Client;

/// <summary>Adds up the replies that one try of a step gets, from its first request through its redirects.</summary>
/// <param name="start">The <see cref="Stopwatch"/> timestamp at which the first request set out.</param>
internal struct ReplyTotals(long start)
{
    private static readonly string[] StatusNames =
    [
        .. Enumerable.Range(0, 1000).Select(code => code.ToString(CultureInfo.InvariantCulture)),
    ];

    private TimingPhase[]? phases;
    private string? status;
    private long bytesSent;
    private long bytesReceived;

    /// <summary>Counts a reply that has broken off, if its headers had come.</summary>
    public void AddHead(PreparedRequest request, HttpReply reply)
    {
        if (reply.Status != 0)
        {
            status = StatusNames[reply.Status];
            bytesSent += request.Body?.Length ?? 0;
        }
    }

    public void AddWhole(PreparedRequest request, HttpReply reply)
    {
        AddHead(request, reply);
        bytesReceived += reply.BodyLength;
        if (reply.Opening.Length > 0)
        {
            phases = [.. phases ?? [], .. reply.Opening];
        }
    }

    /// <summary>The outcome of a try that got no final reply.</summary>
    public readonly StepOutcome Unanswered(StepFailure failure) => new(failure, status, bytesSent, bytesReceived);

    /// <param name="failure">Null when the final reply's status is right.</param>
    public readonly StepOutcome Answered(HttpReply final, StepFailure? failure)
    {
        // A server may speak before it is asked.
        var duration = Stopwatch.GetElapsedTime(start, Math.Max(start, final.EndedAt));
        var untilHead = Stopwatch.GetElapsedTime(start, Math.Max(start, final.HeadAt));
        var firstByte = untilHead;
        foreach (var phase in phases ?? [])
        {
            firstByte -= phase.Duration;
        }

        return new StepOutcome(failure, status, bytesSent, bytesReceived)
        {
            Duration = duration,
            MetricSamples = ServerTiming.Of(final),
            Phases = phases,
            FirstByte = firstByte,
            Download = duration - untilHead,
        };
    }
}
