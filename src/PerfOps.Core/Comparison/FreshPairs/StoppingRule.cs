using PerfOps.Comparison.Methods;

namespace PerfOps.Comparison.FreshPairs;

/// <summary>Says when no more pairs of processes are needed.</summary>
internal static class StoppingRule
{
    public static bool IsMet(List<PairedChanges> changes, int pairs, int minPairs)
    {
        if (pairs < minPairs)
        {
            return pairs >= RuleConstants.EnoughRuns && changes.Exists(one => one.IsGross);
        }

        var hasFailed = changes.Exists(one => one.HasRegressed);
        if (!hasFailed && changes.Exists(one => one.IsBlind))
        {
            return false;
        }

        // Once the verdict is a failure, only the medians are waited for, since they name the series that caused it.
        return changes.Exists(one => one.IsGross)
            || !changes.Exists(one => one.IsOpen && (!hasFailed || one.Pair.Metric.Name == "p50"));
    }
}
