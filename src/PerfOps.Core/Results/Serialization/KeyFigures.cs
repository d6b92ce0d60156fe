using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>
/// The figures at the top of a baseline file, so that its diff shows a person what is being accepted.
/// </summary>
internal static class KeyFigures
{
    /// <summary>One line for each series.</summary>
    public static List<string> Of(PerfResult result) => [.. result.Summaries.Select(Line)];

    private static string Line(SeriesSummary series)
    {
        string[] builtIn = series.IsBenchmark ? ["p50", "mean"] : ["p50", "p95", "p99", "errors", "rps", "size_p50"];
        var figures =
            from name in (series.IsTimed ? builtIn : []).Concat(series.CustomNames)
            let metric = CustomMetrics.OfSeries(name, series)
            where metric is not null
            let value = series.Value(metric)
            where value is not null
            select $"{name} {NumberFormat.WithUnit(value, metric.Unit).Replace('µ', 'u')}";
        return $"{series.Name}: {string.Join(", ", figures)}";
    }
}
