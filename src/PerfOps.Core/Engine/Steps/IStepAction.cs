using PerfOps.Engine.Users;

namespace PerfOps.Engine.Steps;

/// <summary>One timed action of any protocol. Many users call it at once, from any thread.</summary>
internal interface IStepAction
{
    /// <summary>Whether its protocol has redirects. For any other step their number is unknown, not zero.</summary>
    bool ReportsRedirects => false;

    /// <summary>
    /// Whether it never blocks, and always ends on the thread of <see cref="Iteration.Loop"/> if it was started there.
    /// </summary>
    bool CanRunOnEventLoop => false;

    /// <summary>Must end soon after cancellation. An exception counts as a failure of the step.</summary>
    ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation);
}
