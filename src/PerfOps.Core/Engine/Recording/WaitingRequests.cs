using System.Collections.Concurrent;
using PerfOps.Engine.Users;
using PerfOps.Results;

namespace PerfOps.Engine.Recording;

/// <summary>
/// The requests that have waited a second or more for their reply. A target that freezes shows in nothing else until
/// they time out. Thread-safe.
/// </summary>
internal sealed class WaitingRequests
{
    // A request is likely to fail once it has taken this many times the median of its series.
    private const double HungFactor = 5;

    private static readonly TimeSpan MinAge = TimeSpan.FromSeconds(1);

    private readonly ConcurrentQueue<RequestSlot> slots = new();

    /// <summary>
    /// The figures with the waiting requests in them, as the verdict would have them if they timed out now: each
    /// adds its age to the latency, and one that has hung is a failure.
    /// </summary>
    /// <param name="whole">The run from its start, which tells the usual time of each series.</param>
    public static Run AddTo(Run figures, Run whole, IReadOnlyDictionary<string, Distribution> waiting)
    {
        var known = whole.Series.ToDictionary(series => series.Name);
        return figures with
        {
            Series =
            [
                .. figures.Series.Select(series =>
                    waiting.TryGetValue(series.Name, out var ages) ? AddTo(series, known[series.Name], ages) : series
                ),
            ],
        };
    }

    public RequestSlot AddSlot()
    {
        var slot = new RequestSlot();
        slots.Enqueue(slot);
        return slot;
    }

    /// <summary>Their ages by series; null when none waits.</summary>
    public Dictionary<string, Distribution>? At(TimeSpan now, Func<string, bool> isWanted)
    {
        var ages = slots
            .Select(slot => slot.Request)
            .Where(request => now - request?.Due >= MinAge && isWanted(request!.Value.Series))
            .GroupBy(request => request!.Value.Series, request => (now - request!.Value.Due).TotalNanoseconds)
            .ToDictionary(series => series.Key, series => SparseHistogramBuilder.Of(series)!);
        return ages.Count > 0 ? ages : null;
    }

    // Until a step has ended once, it may be a stream, whose latency is only the start of its wait.
    private static SeriesData AddTo(SeriesData series, SeriesData whole, Distribution ages)
    {
        if (whole.Counts is not { Count: > 0 })
        {
            return series;
        }

        var usual = whole.Distributions?.GetValueOrDefault(DistributionNames.Latency)?.Percentile(50) ?? 0;
        var hung = ages.Buckets.Where(bucket => bucket.Value > HungFactor * usual).Sum(bucket => bucket.Count);
        var distributions = series.Distributions?.ToDictionary() ?? [];
        distributions[DistributionNames.Latency] = Distribution.Merge([
            distributions.GetValueOrDefault(DistributionNames.Latency),
            ages,
        ])!;
        return series with
        {
            Counts = series.Counts! with { Failed = series.Counts.Failed + hung },
            Distributions = distributions,
        };
    }
}
