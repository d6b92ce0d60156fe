using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Engine.Recording;

/// <summary>
/// Counts by slice of time. Slices start at one second and are merged in pairs whenever there are too many, so the
/// timeline of any run has a bounded size. The caller holds the lock.
/// </summary>
internal sealed class TimelineRecorder(int maxSlices = TimelineRecorder.MaxSlices)
{
    public const int MaxSlices = 300;

    // Any series may turn out to be the one that matters, so all have a timeline, and they share one budget.
    private const int SlicesOfAllSeries = 4800;
    private const int MinSlicesOfSeries = 8;
    private const int MaxSlicesOfSeries = 60;

    // Two digits are finer than any chart, and keep a long run's file small.
    private readonly DistributionBuilder latency = new(significantDigits: 2);
    private List<TimeSlice> closed = [];
    private double width = 1;
    private long succeeded;

    public long Started { get; set; }

    public long Failed { get; set; }

    public long Dropped { get; set; }

    public TimeSlice? Latest => closed.LastOrDefault();

    private double OpenStart => closed.Count * width;

    /// <summary>
    /// The timeline of one series among so many. Its most slices are even, since they merge in pairs.
    /// </summary>
    public static TimelineRecorder ForOneOf(int seriesCount) =>
        new(Math.Clamp(SlicesOfAllSeries / seriesCount / 2 * 2, MinSlicesOfSeries, MaxSlicesOfSeries));

    public void AddSuccess(TimeSpan? duration)
    {
        succeeded++;
        if (duration is { } known)
        {
            latency.Add(known);
        }
    }

    /// <summary>Closes the slices that have ended, empty ones too: those are how a stall shows.</summary>
    public void AdvanceTo(TimeSpan now)
    {
        while (now.TotalSeconds >= OpenStart + width)
        {
            closed.Add(Open(width));
            Started = 0;
            succeeded = 0;
            Failed = 0;
            Dropped = 0;
            latency.Reset();
            if (closed.Count == maxSlices)
            {
                closed = [.. closed.Chunk(2).Select(pair => Join(pair[0], pair[1]))];
                width *= 2;
            }
        }
    }

    /// <param name="end">When the time for starting iterations was over.</param>
    public List<TimeSlice> Build(TimeSpan now, TimeSpan end)
    {
        // The last interval of paced users belongs to the run, though nobody waits it out.
        now = Durations.Max(now, end);
        AdvanceTo(now);
        var last = Open(Math.Max(now.TotalSeconds - OpenStart, 1e-6));
        if (closed.Count == 0 || last.Seconds >= width / 2)
        {
            return [.. closed, last];
        }

        // A sliver at the end would show as a wild rate, so it joins the slice before. A moment of drain adds no time.
        var isLongDrain = end.TotalSeconds < OpenStart - (width / 2);
        last = isLongDrain ? last : last with { Seconds = Math.Clamp(end.TotalSeconds - OpenStart, 0, last.Seconds) };
        return [.. closed[..^1], Join(closed[^1], last)];
    }

    private static TimeSlice Join(TimeSlice first, TimeSlice second) =>
        new(
            first.Start,
            first.Seconds + second.Seconds,
            first.Started + second.Started,
            first.Ok + second.Ok,
            first.Failed + second.Failed,
            first.Dropped + second.Dropped,
            Latency: Distribution.Merge([first.Latency, second.Latency])
        );

    private TimeSlice Open(double seconds) =>
        new(OpenStart, seconds, Started, succeeded, Failed, Dropped, Latency: latency.Build());
}
