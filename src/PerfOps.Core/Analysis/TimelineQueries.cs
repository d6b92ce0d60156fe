using PerfOps.Results;

namespace PerfOps.Analysis;

/// <summary>Reads a timeline for lasting states. One odd slice is no state.</summary>
internal static class TimelineQueries
{
    public static double End(this TimeSlice slice) => slice.Start + slice.Seconds;

    public static double Middle(this TimeSlice slice) => slice.Start + (slice.Seconds / 2);

    public static double? Milliseconds(this TimeSlice slice, double percentile) =>
        slice.Latency?.Percentile(percentile) / 1e6;

    /// <summary>Null when nothing ended.</summary>
    public static double? ErrorPercent(params IEnumerable<TimeSlice> slices)
    {
        var errors = slices.Sum(slice => slice.Failed + slice.Dropped);
        var ok = slices.Sum(slice => slice.Ok);
        return errors + ok == 0 ? null : 100.0 * errors / (errors + ok);
    }

    /// <summary>
    /// The first slice of a stretch of so many for which the test holds; a stretch that the end cuts short counts. A
    /// slice for which the test has no answer, as when nothing ended in it, goes by the next that has one.
    /// </summary>
    public static TimeSlice? FirstLasting(IReadOnlyList<TimeSlice> slices, int length, Func<TimeSlice, bool?> test)
    {
        var states = slices.Select(test).ToArray();
        for (var index = states.Length - 2; index >= 0; index--)
        {
            states[index] ??= states[index + 1];
        }

        return slices
            .Where(
                (slice, index) =>
                    test(slice) == true
                    && (
                        states.Skip(index).Take(length).All(state => state != false)
                        || (index > 0 && test(slices[index - 1]) is null && length == 2)
                    )
            )
            .FirstOrDefault();
    }
}
