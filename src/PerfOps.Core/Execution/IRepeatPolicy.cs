using PerfOps.Results;

namespace PerfOps.Execution;

/// <summary>Decides whether a plan is run again after the runs that it asks for itself.</summary>
internal interface IRepeatPolicy
{
    /// <param name="soFar">The runs up to now, none of them aborted, judged by the plan's thresholds.</param>
    bool WantsAnotherRun(PerfResult soFar);
}
