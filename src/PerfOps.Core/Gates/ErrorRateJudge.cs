using PerfOps.Results;
using PerfOps.Statistics;

namespace PerfOps.Gates;

/// <summary>Judges the error rate of every series that no rule covers, whether or not the baseline has it.</summary>
internal static class ErrorRateJudge
{
    private const double Significance = 0.01;

    /// <param name="comparable">The baseline's series that may be compared, by name.</param>
    public static IEnumerable<ComparisonRow> Judge(
        PerfResult current,
        IReadOnlyDictionary<string, SeriesSummary> comparable,
        Tolerance tolerance
    )
    {
        var metric = MetricCatalog.Errors;
        var limit = tolerance.MaxErrorPercent ?? Judgement.DefaultMaxErrorPercent;
        foreach (var series in current.Summaries)
        {
            var isLeftToRule = tolerance.MaxErrorPercent is null && current.HasErrorRule(series.Name);
            if (isLeftToRule || Rate(current, series) is not { } after)
            {
                continue;
            }

            var other = comparable.GetValueOrDefault(series.Name);
            var before = other?.Value(metric);
            var pValue = tolerance.MaxErrorPercent is null ? RisePValue(other, series, comparable.Count) : null;
            var (verdict, why) =
                after > limit ? (ComparisonVerdict.Regressed, $"over the {Figures.Percent(limit)} limit")
                : pValue < Significance
                    ? (ComparisonVerdict.Regressed, $"significantly above the baseline's {Figures.Percent(before)}")
                : (ComparisonVerdict.Unchanged, $"within the {Figures.Percent(limit)} limit");

            // With no baseline figure there is nothing to call unchanged. A breach still counts.
            if ((before is not null && !series.IsBenchmark) || after > 0)
            {
                yield return new ComparisonRow(
                    series.Name,
                    verdict,
                    $"errors are {Figures.Percent(after)}, {why}.",
                    metric.Name,
                    metric.Unit,
                    before,
                    after,
                    before is { } known ? new Change(metric, known, after).Percent : null,
                    pValue: pValue,
                    advisory: tolerance.Advisory
                );
            }
        }
    }

    // Rates that several runs only state cannot be pooled; the worst of them stands in.
    private static double? Rate(PerfResult result, SeriesSummary series) =>
        series.Value(MetricCatalog.Errors)
        ?? result.Data.Runs.Max(run => SeriesSummary.Of(series.Name, [run]).Value(MetricCatalog.Errors));

    private static double? RisePValue(SeriesSummary? baseline, SeriesSummary current, int seriesCount) =>
        Tally(baseline) is { Outcomes: > 0 } before && Tally(current) is { Errors: > 0 } after
            ? Math.Min(
                1,
                seriesCount * EventRates.RisePValue(before.Errors, before.Outcomes, after.Errors, after.Outcomes)
            )
            : null;

    private static RequestCounts? Tally(SeriesSummary? series) =>
        series?.Counts
        ?? (
            (series?.Value(MetricCatalog.Ok), series?.Value(MetricCatalog.Failed)) is ({ } ok, { } failed)
                ? new((long)ok, (long)failed, 0, 0)
                : null
        );
}
