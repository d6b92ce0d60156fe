namespace PerfOps.Results;

/// <summary>
/// A result's rows in the one order that every output uses: by severity, and then by <see cref="Harm"/>.
/// </summary>
internal static class Ranking
{
    // Up to this many series are taken in at a glance, and read best in the order of their plan.
    private const int FewSeries = 12;

    public static IEnumerable<CheckRow> WorstChecks(this PerfResult result) =>
        result.Checks.OrderByDescending(row => (row.Severity, Harm.Of(row).Rank));

    public static IEnumerable<ComparisonRow> WorstComparisons(this PerfResult result) =>
        result.Comparisons.OrderByDescending(row => (row.Severity, Harm.Of(row).Rank));

    /// <summary>The series with findings, and then the others by their error rate and their slowness.</summary>
    public static IEnumerable<SeriesSummary> WorstSeries(this PerfResult result) =>
        result
            .FindingsFirst(result.Summaries, series => series.Name)
            .ThenBy(series => series.Kind == SeriesKind.Connection)
            .ThenByDescending(series => series.Value(MetricCatalog.Errors) ?? 0)
            .ThenByDescending(series =>
                series.Value(MetricCatalog.Get("p95")) ?? series.Value(MetricCatalog.Get("mean"))
            );

    /// <summary>
    /// The order of a table of series, where a few that have no findings keep the order of their plan.
    /// </summary>
    public static IEnumerable<SeriesSummary> ListedSeries(this PerfResult result) =>
        result.Summaries.Count > FewSeries
            ? result.WorstSeries()
            : result.FindingsFirst(result.Summaries, series => series.Name);

    /// <summary>Whatever belongs to a series with findings, in their order, and then the rest as it was.</summary>
    public static IOrderedEnumerable<T> FindingsFirst<T>(
        this PerfResult result,
        IEnumerable<T> items,
        Func<T, string> seriesOf
    )
    {
        var places = result
            .Findings.Select(finding => finding.Series)
            .OfType<string>()
            .Distinct()
            .Index()
            .ToDictionary(series => series.Item, series => series.Index);
        return items.OrderBy(item => places.GetValueOrDefault(seriesOf(item), int.MaxValue));
    }
}
