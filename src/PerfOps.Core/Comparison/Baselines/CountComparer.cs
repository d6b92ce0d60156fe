using PerfOps.Comparison.Methods;
using PerfOps.Comparison.Tolerances;
using PerfOps.Diagnosis.Causes;
using PerfOps.Results;
using PerfOps.Statistics;
using static PerfOps.Results.ComparisonReason;

namespace PerfOps.Comparison.Baselines;

/// <summary>
/// Judges the queries and calls of each request. No noise of the machine moves those, so the only doubt is whether a
/// count that varies with the data has risen by chance.
/// </summary>
internal static class CountComparer
{
    private const double UsualLimitPercent = 1;
    private const double SureRisk = 0.001;
    private const double SuspectRisk = 0.01;

    /// <summary>Whether a metric is one of the counts, and not a script's own of the same name.</summary>
    public static bool Judges(string metric, PerfResult current, PerfResult baseline) =>
        WorkMetrics.IsCount(metric) && (HasTraces(current) || HasTraces(baseline));

    /// <param name="comparable">The baseline's series that may be compared, by name.</param>
    public static IEnumerable<ComparisonRow> Judge(
        PerfResult current,
        PerfResult baseline,
        IReadOnlyDictionary<string, SeriesSummary> comparable,
        Tolerance tolerance
    )
    {
        foreach (
            var series in current.Summaries.Where(series =>
                comparable.ContainsKey(series.Name) && series.Kind is not (SeriesKind.Group or SeriesKind.Wait)
            )
        )
        {
            var entry = tolerance.Entries.FirstOrDefault(entry => entry.Matches(series));
            foreach (
                var name in WorkMetrics.Counts.Where(name =>
                    Judges(name, current, baseline) || (current.FindMetric(name) ?? baseline.FindMetric(name)) is null
                )
            )
            {
                var own = entry?.Metrics.FirstOrDefault(one =>
                    one.Names.Contains(name, StringComparer.OrdinalIgnoreCase)
                );
                var isNamed = tolerance.Metrics?.Contains(name, StringComparer.OrdinalIgnoreCase);
                var (before, after) = (comparable[series.Name].Custom(name)?.Values, series.Custom(name)?.Values);
                var isWanted = isNamed ?? (own is not null && current.LatestWork is not null);

                // A service whose spans have gone must not pass for one whose counts have held.
                var hasLostCount =
                    isNamed is null && before?.Max > 0 && current.LatestWork is not null && series.Counts?.Ok > 0;
                if (before is null || after is null)
                {
                    if (isWanted || hasLostCount)
                    {
                        var why = new MissingMetric(name, Unit: null, IsOfBaseline: after is not null);
                        yield return new ComparisonRow(series.Name, ComparisonVerdict.NotComparable, why)
                        {
                            Metric = name,
                        };
                    }
                }
                else if (isWanted || (isNamed is null && Math.Max(before.Max, after.Max) > 0))
                {
                    var metric = CustomMetrics.Find(name, series)!;
                    var percent = own?.Percent
                        ?? (isNamed == true ? tolerance.MaxRegressionPercent : null)
                        ?? UsualLimitPercent;
                    var limit = new RegressionLimit(percent, own?.FloorFor(metric) ?? CostChange.MinCalls);
                    yield return Judge(
                        series.Name,
                        new Change(metric, before.Mean, after.Mean),
                        (before, after),
                        limit,
                        comparable.Count,
                        tolerance.Advisory
                    );
                }
            }
        }
    }

    private static bool HasTraces(PerfResult result) => result.LatestWork?.Any(work => work.Traced > 0) == true;

    private static Moments MomentsOf(Distribution counts) =>
        new(
            counts.Count,
            counts.Mean,
            counts.Min == counts.Max
                ? 0
                : Moments.Of([.. counts.Buckets.Select(bucket => (bucket.Value, bucket.Count))]).Variance
        );

    private static ComparisonRow Judge(
        string series,
        Change change,
        (Distribution Before, Distribution After) counts,
        RegressionLimit limit,
        int seriesCount,
        bool advisory
    )
    {
        // A few requests may agree by chance, and then say nothing of how the count varies.
        var hasEnough = Math.Min(counts.Before.Count, counts.After.Count) >= RuleConstants.Handful;
        var test = Welch.Of(MomentsOf(counts.Before), MomentsOf(counts.After));
        var pValue = Math.Min(1, seriesCount * (change.After < change.Before ? test.FallPValue : test.RisePValue));
        var isSure = hasEnough && pValue < SureRisk;
        var matters =
            Math.Abs(change.WorsePercent) > limit.Percent && Math.Abs(change.After - change.Before) >= limit.Floor;
        var (verdict, why) = (matters, change.After > change.Before) switch
        {
            (true, true) when isSure => (ComparisonVerdict.Regressed, new CountRose(change, IsSure: true)),
            (true, true) when pValue < SuspectRisk => (
                ComparisonVerdict.Inconclusive,
                new CountRose(change, IsSure: false)
            ),
            (true, false) when isSure => (ComparisonVerdict.Improved, new CountFell(change)),
            _ => (ComparisonVerdict.Unchanged, (Reason)new CountHeld(change)),
        };
        var margin =
            hasEnough && change.Before > 0
                ? 100 * test.Margin(RuleConstants.IntervalRisk) / change.Before
                : (double?)null;
        return new ComparisonRow(series, verdict, why, advisory)
        {
            Metric = change.Metric.Name,
            Unit = change.Metric.Unit,
            Baseline = change.Before,
            Current = change.After,
            ChangePercent = change.Percent,
            LowPercent = change.Percent - margin,
            HighPercent = change.Percent + margin,
            PValue = hasEnough ? pValue : null,
            LimitPercent = limit.Percent,
        };
    }
}
