using PerfOps.Comparison.Tolerances;
using PerfOps.Results;
using PerfOps.Statistics;
using static PerfOps.Results.ComparisonReason;

namespace PerfOps.Comparison.Baselines;

/// <summary>
/// Judges the error rate of every series, whether or not the baseline has it. Where the user has set a limit, that
/// replaces the default one, and only a large rise over the baseline fails beneath it.
/// </summary>
internal static class ErrorRateComparer
{
    private const double Significance = 0.01;

    // A large rise at least doubles the error rate, and adds this many percentage points to it.
    private const double LargeRisePoints = 2;

    /// <param name="comparable">The baseline's series that may be compared, by name.</param>
    public static IEnumerable<ComparisonRow> Judge(
        PerfResult current,
        IReadOnlyDictionary<string, SeriesSummary> comparable,
        Tolerance tolerance
    ) =>
        current
            .Summaries.Where(series => series.Kind is not (SeriesKind.Group or SeriesKind.Connection))
            .Where(series =>
                comparable.ContainsKey(series.Name) || !IncidentalRoutes.Includes(series, current.TotalSummary)
            )
            .Select(series =>
                Judge(current, series, comparable.GetValueOrDefault(series.Name), comparable.Count, tolerance)
            )
            .OfType<ComparisonRow>();

    private static ComparisonRow? Judge(
        PerfResult current,
        SeriesSummary series,
        SeriesSummary? baseline,
        int seriesCount,
        Tolerance tolerance
    )
    {
        var metric = MetricCatalog.Errors;
        if (Rate(current, series) is not { } after)
        {
            return null;
        }

        var before = baseline?.Value(metric);
        var pValue = RisePValue(baseline, series, seriesCount);
        ComparisonRow Row(ComparisonVerdict verdict, Reason why) =>
            new(series.Name, verdict, why, tolerance.Advisory)
            {
                Metric = metric.Name,
                Unit = metric.Unit,
                Baseline = before,
                Current = after,
                ChangePercent = before is { } known ? new Change(metric, known, after).Percent : null,
                PValue = pValue,
            };

        // Real clients make mistakes every night, so in an access log only a rise is a regression.
        var isObserved = series.Kind == SeriesKind.Route;
        var isLeftToRule = tolerance.MaxErrorPercent is null && (isObserved || current.HasErrorRule(series.Name));
        var limit = tolerance.MaxErrorPercent ?? VerdictCalculator.DefaultMaxErrorPercent;
        if (!isLeftToRule && after > limit)
        {
            return Row(ComparisonVerdict.Regressed, new ErrorsOverLimit(after, limit));
        }

        var hasOwnLimit = isLeftToRule || tolerance.MaxErrorPercent is not null;
        var isLarge = after >= 2 * before && after >= before + LargeRisePoints;
        if (pValue < Significance && (isLarge || !hasOwnLimit))
        {
            return Row(ComparisonVerdict.Regressed, new ErrorsRose(after, before));
        }

        // With no baseline figure and no errors there is nothing to call unchanged.
        var hasFigure = (before is not null && !series.IsBenchmark) || after > 0;
        return hasFigure && !isLeftToRule
            ? Row(ComparisonVerdict.Unchanged, new ErrorsWithinLimit(after, limit))
            : null;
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
