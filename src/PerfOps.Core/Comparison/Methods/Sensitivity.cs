using PerfOps.Results;
using static PerfOps.Comparison.Methods.RuleConstants;

namespace PerfOps.Comparison.Methods;

/// <summary>Whether a comparison that did not fail could have, had the change been as large as its limit.</summary>
internal static class Sensitivity
{
    /// <param name="isOpen">Whether another run could change the verdict.</param>
    /// <returns>Null when it could, or when nobody requires that.</returns>
    public static BlindSpot? FindBlindSpot(
        MetricPair pair,
        Estimate estimate,
        ComparisonVerdict verdict,
        Reason why,
        bool isOpen
    )
    {
        if (!pair.Limit.MustBeVisible || verdict is ComparisonVerdict.Regressed or ComparisonVerdict.Improved)
        {
            return null;
        }

        var hasRunsToAdd = estimate.Runs is not null;
        switch (FloorOver(pair, estimate, pair.Limit.Percent))
        {
            case Floor.OfRequest floor:
                var isLiftedByRuns = hasRunsToAdd && pair.Baseline.Figures.Count >= EnoughRuns;
                var remedy = hasRunsToAdd ? ChangeAdvice.RunsOrNoFloor : ChangeAdvice.NoFloor;
                return new BlindSpot(ChangeAdvice.UnderFloor(floor), remedy, isLiftedByRuns);
            case Floor.OfCall floor:
                return new BlindSpot(ChangeAdvice.UnderFloor(floor), ChangeAdvice.MoreWork, MayBeRepeatedAway: false);
        }

        if (CanSeeLimit(pair, estimate))
        {
            return verdict == ComparisonVerdict.Inconclusive ? new BlindSpot(why.Statement, why.Remark, isOpen) : null;
        }

        var obstacle = ChangeAdvice.Reach(estimate.ReachPercent);
        if (estimate.RunsToSeeLimit is null)
        {
            return new BlindSpot(obstacle, estimate.Advice?.Invoke(), MayBeRepeatedAway: hasRunsToAdd);
        }

        // The noise is mostly assumed until the runs have shown their own.
        var isEarly = pair.Current.Figures.Count < EnoughRuns;
        return estimate.RunsToSeeLimit() is var (ofCurrent, ofBaseline)
            ? new BlindSpot(obstacle, ChangeAdvice.MoreRuns(ofCurrent, ofBaseline), isEarly || ofBaseline == 0)
            : new BlindSpot(obstacle, ChangeAdvice.LessNoise, isEarly);
    }

    // Figures that are taken at their word have no interval, and show any change. A floor of the user's is a part of
    // the limit.
    private static bool CanSeeLimit(MetricPair pair, Estimate estimate) =>
        estimate is { Runs: null, PValue: null }
        || (
            estimate.ReachPercent is { } reach
            && (reach <= pair.Limit.Percent || FloorOver(pair, estimate, reach) is Floor.Stated)
        );

    private static Floor? FloorOver(MetricPair pair, Estimate estimate, double worsePercent) =>
        pair.FloorOver(estimate.Change.By(pair.IsLowerBetter ? worsePercent : -worsePercent), estimate.HasSpread);
}
