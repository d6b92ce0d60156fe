using MathNet.Numerics;

namespace PerfOps.Statistics;

/// <summary>Compares how often something happened in two samples.</summary>
internal static class EventRates
{
    /// <summary>
    /// The chance that so many of all the events fall on the current side if both sides share one rate: the exact
    /// one-sided binomial test, given the total number of events.
    /// </summary>
    public static double RisePValue(long baselineEvents, long baselineTrials, long currentEvents, long currentTrials)
    {
        var currentShare = (double)currentTrials / (baselineTrials + currentTrials);
        return currentEvents == 0
            ? 1
            : SpecialFunctions.BetaRegularized(currentEvents, baselineEvents + 1, currentShare);
    }
}
