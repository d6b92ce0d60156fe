namespace PerfOps.Results;

/// <summary>The failures of one series that share a cause.</summary>
public sealed class ErrorRow
{
    private ErrorRow(string series, IReadOnlyList<ErrorGroup> groups)
    {
        Series = series;
        Cause = groups[0].Cause;
        Count = groups.Sum(group => group.Count);
        Example = groups[0].Example;
        FirstSeconds = groups.Min(group => group.FirstSeconds);
    }

    public string Series { get; }

    public string Cause { get; }

    public long Count { get; }

    public string? Example { get; }

    /// <summary>When the first of them ended, from the start of the load. Several runs follow each other.</summary>
    public double? FirstSeconds { get; }

    public override string ToString() => $"{Series}: {Cause}";

    internal static IEnumerable<ErrorRow> In(IReadOnlyList<Run> runs)
    {
        var groups = new List<(string Series, ErrorGroup Group)>();
        var elapsed = 0.0;
        foreach (var run in runs)
        {
            groups.AddRange(
                from series in run.Series
                from error in series.Errors ?? []
                let first = error.FirstSeconds ?? FirstSampled(run, series, error.Cause)
                select (series.Name, error with { FirstSeconds = elapsed + first })
            );
            elapsed += run.Timeline.Count > 0 ? run.Timeline.Sum(slice => slice.Seconds) : run.Seconds ?? 0;
        }

        return groups
            .GroupBy(one => (one.Series, one.Group.Cause), one => one.Group)
            .Select(alike => new ErrorRow(alike.Key.Series, [.. alike]));
    }

    // A file that states no time for a cause may still hold its first failures.
    private static double? FirstSampled(Run run, SeriesData series, string cause) =>
        series
            .Samples?.Where(sample => sample.Failure == cause)
            .Min(sample => (sample.At - run.StartedAt)?.TotalSeconds + (sample.DurationMs / 1000));
}
