using System.Runtime.InteropServices;

namespace PerfOps.Formats.AccessLogs.Planning;

/// <summary>Finds the normal and the peak rate of a log's requests, in bounded memory.</summary>
internal sealed class RateMeter
{
    private const int MaxIntervals = 100_000;
    private const int Minute = 60;

    private Dictionary<long, long> counts = [];
    private long width = 1;

    public void Add(double milliseconds)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(counts, (long)(milliseconds / 1000) / width, out _)++;
        if (counts.Count > MaxIntervals)
        {
            counts = Joined(Minute, from: 0);
            width *= Minute;
        }
    }

    /// <summary>
    /// Requests a second in the median and in the busiest interval: a minute, or less in a log of under 20 minutes.
    /// Intervals without a request do not count.
    /// </summary>
    /// <returns>Null when no request had a time.</returns>
    public (double Normal, double Peak, TimeSpan Interval)? Rates()
    {
        if (counts.Count == 0)
        {
            return null;
        }

        var first = counts.Keys.Min();
        var length = counts.Keys.Max() - first + 1;
        var factor =
            width > 1 || length < 2 * Minute ? 1
            : length < 20 * Minute ? 10
            : Minute;

        // The log ends in the middle of its last interval.
        var whole = Joined(factor, first)
            .Where(pair => pair.Key < length / factor)
            .Select(pair => pair.Value)
            .Order()
            .ToList();
        double seconds = width * factor;
        return (whole[(whole.Count - 1) / 2] / seconds, whole[^1] / seconds, TimeSpan.FromSeconds(seconds));
    }

    private Dictionary<long, long> Joined(int factor, long from) =>
        counts.AggregateBy(pair => (pair.Key - from) / factor, 0L, (sum, pair) => sum + pair.Value).ToDictionary();
}
