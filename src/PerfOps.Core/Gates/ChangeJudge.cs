using MathNet.Numerics.Statistics;
using PerfOps.Results;
using PerfOps.Statistics;

namespace PerfOps.Gates;

/// <summary>Gives each pair of figures its verdict, by the method that was asked for and that its data allows.</summary>
internal static class ChangeJudge
{
    public static List<ComparisonRow> Judge(IReadOnlyList<MetricPair> pairs, Tolerance tolerance)
    {
        var bySpread = tolerance.Method == ComparisonMethod.Auto ? SpreadMethod.Rule(pairs) : [];
        return
        [
            .. pairs.Select(pair =>
                !pair.HasBothSides ? NotComparable(pair)
                : pair.Limit.IsExact ? Exactly(pair, tolerance.Advisory)
                : (
                    bySpread.GetValueOrDefault(pair)
                    ?? FamiliarMethods.Rule(pair, tolerance.Method)
                    ?? ByPercentage(pair, tolerance.Method)
                ).ToRow(tolerance.Advisory)
            ),
        ];
    }

    public static ComparisonRow NotComparable(MetricPair pair)
    {
        var side = pair.Current.Runs.Count == 0 ? "this result" : "the baseline";
        var unit = pair.Metric.IsSparse && pair.Metric.Unit.Length > 0 ? $" in {pair.Metric.Unit}" : "";
        return new ComparisonRow(
            pair.Series,
            ComparisonVerdict.NotComparable,
            $"{side} has no {pair.Metric.Name}{unit}.",
            pair.Metric.Name,
            pair.Metric.Unit,
            pair.Baseline.Pooled,
            pair.Current.Pooled
        );
    }

    /// <summary>The move of the pooled figures, or of the middle runs where there are none.</summary>
    public static Change PooledChange(MetricPair pair) =>
        pair is { Baseline.Pooled: { } before, Current.Pooled: { } after }
            ? new Change(pair.Metric, before, after)
            : new Change(pair.Metric, pair.Baseline.Runs.Median(), pair.Current.Runs.Median());

    /// <summary>Every run must give the figure of the baseline's latest.</summary>
    public static ComparisonRow Exactly(MetricPair pair, bool advisory)
    {
        var before = pair.Baseline.Runs[^1];
        var change = new Change(
            pair.Metric,
            before,
            pair.Current.Runs.FirstOrDefault(value => value != before, before)
        );
        var isSame = change.After == before;
        return new ComparisonRow(
            pair.Series,
            isSame ? ComparisonVerdict.Unchanged : ComparisonVerdict.Regressed,
            isSame
                ? $"{pair.Metric.Name} is exactly as in the baseline."
                : FormattableString.Invariant(
                    $"{pair.Metric.Name} went from {before} to {change.After}, and must match exactly."
                ),
            pair.Metric.Name,
            pair.Metric.Unit,
            before,
            change.After,
            change.Percent,
            advisory: advisory
        );
    }

    private static Ruling ByPercentage(MetricPair pair, ComparisonMethod method)
    {
        var why =
            method == ComparisonMethod.Percentage ? ""
            : pair.Baseline.Runs.Count < RatioEstimate.EnoughRuns
                ? ": " + Figures.Plural(pair.Baseline.Runs.Count, "baseline run")
            : method == ComparisonMethod.Auto ? ": a run measured zero or less"
            : ": too few runs for the test";
        return new Ruling(pair, PooledChange(pair), $"percentage limit alone{why}");
    }
}
