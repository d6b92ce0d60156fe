using PerfOps.Formats.AccessLogs.Layouts;

namespace PerfOps.Formats.AccessLogs.Replay;

/// <summary>
/// Puts a log's requests into the order in which they came, since a server writes them as they end. It holds only the
/// last few minutes of them.
/// </summary>
/// <param name="emit">Gets each request with its milliseconds after the first, and returns false to stop.</param>
internal sealed class RequestSorter(Func<double, ReplayedRequest, bool> emit)
{
    public static readonly TimeSpan Horizon = TimeSpan.FromMinutes(5);

    private const int MaxHeld = 200_000;

    private readonly PriorityQueue<(ReplayedRequest Request, bool IsWholeSecond), (double Start, long Order)> held =
        new();
    private readonly List<ReplayedRequest> sameStart = [];
    private long order;
    private double? origin;
    private double emittedUpTo = double.MinValue;
    private bool isStopped;

    /// <summary>The requests that stood too far out of order to be sent at their time.</summary>
    public long LateCount { get; private set; }

    /// <summary>The milliseconds that the emitted requests span, with the whole of the last one's second.</summary>
    public double Length { get; private set; }

    /// <returns>False when no more requests are wanted.</returns>
    public bool Add(LogTime time, double millisecondsBefore, ReplayedRequest request)
    {
        var start =
            time.Milliseconds
            - (time.IsWholeSecond ? 1000 * Math.Round(millisecondsBefore / 1000) : millisecondsBefore);
        if (start < emittedUpTo)
        {
            LateCount++;
            return !isStopped;
        }

        held.Enqueue((request, time.IsWholeSecond), (start, order));
        order++;
        while (
            !isStopped
            && held.TryPeek(out _, out var oldest)
            && (held.Count > MaxHeld || oldest.Start < start - Horizon.TotalMilliseconds)
        )
        {
            EmitOldest();
        }

        return !isStopped;
    }

    public void Finish()
    {
        while (!isStopped && held.Count > 0)
        {
            EmitOldest();
        }
    }

    // Requests that share a whole second are spread over it, since they did not come in one burst.
    private void EmitOldest()
    {
        held.TryPeek(out var first, out var oldest);
        sameStart.Clear();
        while (held.TryPeek(out _, out var next) && next.Start == oldest.Start)
        {
            sameStart.Add(held.Dequeue().Request);
        }

        origin ??= oldest.Start;
        var spread = first.IsWholeSecond ? 1000.0 : 0;
        var offset = Math.Max(oldest.Start - origin.Value, first.IsWholeSecond ? 0 : Length);
        for (var index = 0; index < sameStart.Count && !isStopped; index++)
        {
            isStopped = !emit(offset + (spread * index / sameStart.Count), sameStart[index]);
        }

        emittedUpTo = oldest.Start + spread;
        Length = offset + spread;
    }
}
