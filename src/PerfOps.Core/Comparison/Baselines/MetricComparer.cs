using PerfOps.Comparison.Methods;
using PerfOps.Comparison.Tolerances;
using PerfOps.Results;

namespace PerfOps.Comparison.Baselines;

/// <summary>
/// Gives each pair of figures its verdict, by the method that was asked for and that its data allows.
/// </summary>
internal static class MetricComparer
{
    /// <returns>One row for each pair, in the same order.</returns>
    public static List<ComparisonRow> Judge(IReadOnlyList<MetricPair> pairs, Tolerance tolerance)
    {
        var byNoise = NoiseMethod.Evaluate(pairs, tolerance.Looks);
        return [.. pairs.Select(pair => Judge(pair, byNoise.GetValueOrDefault(pair), tolerance))];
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

    private static ComparisonRow Judge(MetricPair pair, ComparisonOutcome? byNoise, Tolerance tolerance)
    {
        if (!pair.HasBothSides)
        {
            return NotComparable(pair);
        }

        if (pair.Limit.IsExact)
        {
            return Exactly(pair, tolerance.Advisory);
        }

        var outcome = tolerance.Method == ComparisonMethod.Auto ? byNoise : ClassicTests.Evaluate(pair, tolerance.Method);
        outcome ??= ByPercentage(pair, tolerance.Method);
        if (byNoise?.IsGross == true || GrossChange.IsIn(pair))
        {
            outcome = (outcome with { Pair = pair }).AsGross();
        }

        return outcome.ToRow(tolerance.Advisory);
    }

    private static ComparisonOutcome ByPercentage(MetricPair pair, ComparisonMethod method)
    {
        var why = method switch
        {
            ComparisonMethod.Percentage => "",
            not ComparisonMethod.Auto => ": too few runs for the test",
            _ when pair.Baseline.Runs.Concat(pair.Current.Runs).Min() <= 0 => ": a run measured zero or less",
            _ => ": the baseline holds no samples",
        };
        return new ComparisonOutcome(pair, pair.PooledChange(), $"percentage limit alone{why}");
    }
}
