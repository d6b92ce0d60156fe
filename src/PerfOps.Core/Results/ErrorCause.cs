using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>The failures of all series that share a cause.</summary>
/// <param name="Series">The series in which it came first.</param>
/// <param name="FirstSeconds">As in <see cref="ErrorRow.FirstSeconds"/>.</param>
internal sealed record ErrorCause(
    string Cause,
    long Count,
    string Series,
    int SeriesCount,
    double? FirstSeconds,
    string? Example
)
{
    private const int Commonest = 9;

    /// <summary>
    /// In the order in which they began. Rare causes other than the very first come last, so a cut list loses least.
    /// </summary>
    public static List<ErrorCause> In(IEnumerable<ErrorRow> errors)
    {
        var causes = errors
            .OrderBy(row => row.FirstSeconds ?? double.MaxValue)
            .GroupBy(row => row.Cause)
            .Select(rows => new ErrorCause(
                rows.Key,
                rows.Sum(row => row.Count),
                rows.First().Series,
                rows.Count(),
                rows.First().FirstSeconds,
                rows.First().Example
            ))
            .ToList();
        var leading = causes.OrderByDescending(cause => cause.Count).Take(Commonest).Concat(causes.Take(1)).ToHashSet();
        return [.. causes.OrderBy(cause => !leading.Contains(cause))];
    }

    /// <summary>A moment of a run, as the charts' axis of time writes it.</summary>
    public static string Moment(double seconds) =>
        Durations.Format(TimeSpan.FromSeconds(Math.Round(Math.Clamp(seconds, 0, int.MaxValue), seconds < 60 ? 1 : 0)));
}
