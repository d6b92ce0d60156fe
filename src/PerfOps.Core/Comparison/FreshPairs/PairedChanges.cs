using MathNet.Numerics.Statistics;
using PerfOps.Comparison.Methods;
using PerfOps.Results;
using PerfOps.Statistics;
using static PerfOps.Comparison.Methods.RuleConstants;

namespace PerfOps.Comparison.FreshPairs;

/// <summary>How one metric of one series changed in each pair of processes, and what that settles.</summary>
/// <param name="pair">The metric over all the pairs.</param>
/// <param name="logRatios">For each pair, the logarithm of how many times worse the candidate was.</param>
/// <param name="metrics">How many metrics share the risk of a false alarm.</param>
internal sealed class PairedChanges(MetricPair pair, IReadOnlyList<double> logRatios, int metrics)
{
    // Ville's inequality bounds the risk over endless looks at any size of change. A comparison ends within minutes,
    // and fails only over its limit, so the real risk is about a tenth of this.
    private const double FalseAlarmBound = 0.005;

    // A pair within about 5% of the middle one is never taken for wild.
    private const double TameDistance = 0.05;

    private readonly SequentialTTest test = new(logRatios, TameDistance);
    private readonly double typical =
        pair.Baseline.Runs.Min() > 0 ? pair.Baseline.Runs.GeometricMean() : pair.Baseline.Runs.Mean();

    public MetricPair Pair => pair;

    /// <summary>Whether three pairs in four show a change so large that it needs no statistics.</summary>
    public bool IsGross =>
        pair.IsSpeed
        && pair.IsOverLimit(Change)
        && logRatios.Order().ElementAt(logRatios.Count / 4) >= Math.Log(pair.IsTail ? GrossTailFactor : GrossFactor);

    public bool HasRegressed =>
        IsGross || (IsSure && (Matters(Change, limits: 1) || pair.IsWorseBy(Change, LargeFactor)));

    /// <summary>Whether more pairs could still change its verdict.</summary>
    public bool IsOpen => !HasRegressed && (MayHideRegression || MayHaveImproved);

    /// <summary>Whether it must be able to see its limit, and cannot yet.</summary>
    public bool IsBlind =>
        pair.Limit.MustBeVisible
        && ComparisonRule.Judge(pair, Estimate(ChangeAdvice.OutOfTime), IsGross, advisory: false).BlindSpot is not null;

    private Change Change =>
        typical == 0 ? pair.MedianChange() : new Change(pair.Metric, typical, typical).By(Percent(test.Mean));

    private double PValue => Math.Min(1, metrics * test.PValue);

    private bool IsSure => PValue < FalseAlarmBound;

    private double? Margin => test.Margin(IntervalRisk);

    // The interval of a tail is always wide, so a tail is open only while it looks too slow.
    private bool MayHideRegression =>
        Matters(Change, limits: 1)
        || (
            !pair.IsTail && (Margin is not { } margin || Matters(Change.By(Percent(test.Mean + margin)), HiddenLimits))
        );

    private bool MayHaveImproved => !pair.IsTail && !IsSure && Change.WorsePercent < -HiddenLimits * pair.Limit.Percent;

    /// <param name="advice">What would settle it, if it is open.</param>
    public Estimate Estimate(string advice)
    {
        var evidence =
            IsSure ? Methods.Estimate.Certain(Change)
            : Matters(Change, limits: 1) ? Evidence.Suspect
            : Evidence.None;
        double[] ends = Margin is { } margin ? [Percent(test.Mean - margin), Percent(test.Mean + margin)] : [];
        return new Estimate(Change, ChangeBasis.FreshPairs(logRatios.Count), evidence, HasSpread: true)
        {
            Interval = ends.Length == 0 ? null : (ends.Min(), ends.Max()),
            PValue = PValue,
            ReachPercent = Margin is { } half
                ? Math.Ceiling(Math.Min(100 * (Math.Exp(half) - 1), float.MaxValue))
                : null,
            IsUnfinished = MayHideRegression,
            Advice = () => advice,
        };
    }

    private double Percent(double logRatio) => 100 * (Math.Exp(pair.IsLowerBetter ? logRatio : -logRatio) - 1);

    private bool Matters(Change change, double limits) =>
        change.WorsePercent > limits * pair.Limit.Percent && pair.FloorOver(change, hasSpread: true) is null;
}
