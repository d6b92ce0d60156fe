using MathNet.Numerics.Statistics;
using PerfOps.Comparison.Tolerances;
using PerfOps.Statistics;
using PerfOps.Text;

namespace PerfOps.Comparison.Methods;

/// <summary>The rules that teams know from other tools, as they know them: two-sided, and with no correction.</summary>
internal static class ClassicTests
{
    private const double Significance = 0.05;

    /// <summary>Null when the method is none of these, or the pair lacks the data for it.</summary>
    public static ComparisonOutcome? Evaluate(MetricPair pair, ComparisonMethod method) =>
        method switch
        {
            ComparisonMethod.Welch or ComparisonMethod.MannWhitney => ByTest(pair, method == ComparisonMethod.Welch),
            ComparisonMethod.TwoSigma when pair.Baseline.Runs.Count > 1 => ByDeviation(pair),
            _ => null,
        };

    /// <summary>Whether a test has to fall back on single samples.</summary>
    public static bool UsesSamples(MetricPair pair, ComparisonMethod method) =>
        method is ComparisonMethod.Welch or ComparisonMethod.MannWhitney
        && !HasRuns(pair)
        && pair is { Baseline.Samples.Count: > 1, Current.Samples.Count: > 1 };

    private static bool HasRuns(MetricPair pair) =>
        Math.Min(pair.Baseline.Runs.Count, pair.Current.Runs.Count) >= MetricSamples.EnoughRuns;

    private static ComparisonOutcome? ByTest(MetricPair pair, bool isWelch)
    {
        var onRuns = HasRuns(pair);
        if (!onRuns && !UsesSamples(pair, ComparisonMethod.Welch))
        {
            return null;
        }

        List<(double Value, long Count)> Values(MetricSamples side) =>
            onRuns
                ? [.. side.Runs.Select(value => (value, 1L))]
                : [.. side.Samples!.Buckets.Select(bucket => (bucket.Value * side.Scale, bucket.Count))];

        var before = Values(pair.Baseline);
        var after = Values(pair.Current);
        var pValue = isWelch
            ? Welch.Of(Moments.Of(before), Moments.Of(after)).TwoSidedPValue
            : MannWhitney.PValue(before, after);
        var change =
            !onRuns ? pair.PooledChange()
            : isWelch ? new Change(pair.Metric, pair.Baseline.Runs.Mean(), pair.Current.Runs.Mean())
            : new Change(pair.Metric, pair.Baseline.Runs.Median(), pair.Current.Runs.Median());
        var counts =
            $"{NumberFormat.Plural(after.Sum(item => item.Count), onRuns ? "run" : "sample")} against "
                + $"{NumberFormat.Count(before.Sum(item => item.Count))}";
        return new ComparisonOutcome(pair, change, $"{(isWelch ? "Welch" : "Mann-Whitney")}, {counts}")
        {
            Evidence = pValue < Significance ? Evidence.Sure : Evidence.Suspect,
            IsShownBetter = pValue < Significance,
            HasSpread = onRuns,
            PValue = pValue,
            Advice = () =>
                onRuns && !isWelch && before.Count + after.Count < 8
                    ? "This test shows nothing with fewer than four runs a side."
                    : "More runs would settle it; -Method Auto says how many.",
        };
    }

    private static ComparisonOutcome ByDeviation(MetricPair pair)
    {
        var change = new Change(pair.Metric, pair.Baseline.Runs.Mean(), pair.Current.Runs.Mean());
        var twoSigma = change.Before == 0 ? 0 : 200 * pair.Baseline.Runs.StandardDeviation() / Math.Abs(change.Before);
        var widened = pair with { Limit = pair.Limit with { Percent = Math.Max(pair.Limit.Percent, twoSigma) } };
        var basis =
            $"two standard deviations of {pair.Baseline.Runs.Count} baseline runs are {NumberFormat.Percent(twoSigma)}";
        return new ComparisonOutcome(widened, change, basis) { HasSpread = HasRuns(pair) };
    }
}
