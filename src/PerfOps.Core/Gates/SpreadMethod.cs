using MathNet.Numerics.Statistics;
using PerfOps.Results;
using PerfOps.Statistics;

namespace PerfOps.Gates;

/// <summary>The default method: the run is the unit of evidence, and the p-values are corrected over all pairs.</summary>
internal static class SpreadMethod
{
    /// <summary>Rulings on the pairs that have enough runs.</summary>
    public static Dictionary<MetricPair, Ruling> Rule(IReadOnlyList<MetricPair> pairs)
    {
        var tested = pairs
            .Where(pair =>
                pair is { HasBothSides: true, Limit.IsExact: false, Baseline.Runs.Count: >= RatioEstimate.EnoughRuns }
            )
            .Where(pair => pair.Baseline.Runs.Concat(pair.Current.Runs).All(value => value > 0))
            .Select(pair => (Pair: pair, Estimate: new RatioEstimate(pair.Baseline.Runs, pair.Current.Runs)))
            .ToList();
        double[] Adjusted(bool worse) =>
            FalseDiscovery.Adjust([
                .. tested.Select(one =>
                    (one.Pair.Metric.Direction == MetricDirection.LowerIsBetter) == worse
                        ? one.Estimate.RisePValue
                        : one.Estimate.FallPValue
                ),
            ]);

        var (worse, better) = (Adjusted(worse: true), Adjusted(worse: false));
        return tested
            .Index()
            .ToDictionary(
                one => one.Item.Pair,
                one => Rule(one.Item.Pair, one.Item.Estimate, worse[one.Index], better[one.Index], tested.Count)
            );
    }

    private static Ruling Rule(MetricPair pair, RatioEstimate estimate, double worse, double better, int tests)
    {
        var (baseline, current) = (pair.Baseline.Runs, pair.Current.Runs);
        var ofMeans = new Change(pair.Metric, estimate.Baseline, estimate.Current);
        var ofMedians = new Change(pair.Metric, baseline.Median(), current.Median());
        var isGross = Ruling.IsGross(pair);

        // One wild baseline run can pull its mean past a gross regression.
        var change = isGross && ofMeans.WorsePercent <= pair.Limit.Percent ? ofMedians : ofMeans;
        return new Ruling(pair, change, $"{Figures.Plural(current.Count, "run")} against {baseline.Count}")
        {
            // The middle run must be over the limit too, so that one or two slow runs cannot raise the alarm.
            IsShownWorse = isGross || (worse < RatioEstimate.Risk && ofMedians.WorsePercent > pair.Limit.Percent),
            IsShownBetter = better < RatioEstimate.Risk,
            HasSpread = current.Count >= RatioEstimate.EnoughRuns,
            Interval = ((estimate.Low - 1) * 100, (estimate.High - 1) * 100),
            PValue = change.WorsePercent >= 0 ? worse : better,
            Advice = () => Advise(pair, estimate, change.WorsePercent > pair.Limit.Percent, tests),
        };
    }

    private static string Advise(MetricPair pair, RatioEstimate estimate, bool isOver, int tests)
    {
        var atLimit =
            1 + (pair.Limit.Percent / 100 * (pair.Metric.Direction == MetricDirection.LowerIsBetter ? 1 : -1));
        var needed = isOver
            ? estimate.RunsToTellFrom(1, RatioEstimate.Risk / tests)
            : estimate.RunsToTellFrom(atLimit, RatioEstimate.Risk);
        if (needed is not { } runs)
        {
            return $"Even {RatioEstimate.MostRuns} more runs may not settle it, so reduce the noise or use Invoke-PerfComparison.";
        }

        var (here, there) = (runs - pair.Current.Runs.Count, runs - pair.Baseline.Runs.Count);
        var where =
            here == there ? " a side"
            : here <= 0 ? " of the baseline"
            : there > 0 ? $", and {there} more of the baseline,"
            : "";
        return $"About {Figures.Plural(here > 0 ? here : there, "more run")}{where} would settle it.";
    }
}
