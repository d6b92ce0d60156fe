using PerfOps.Engine.Steps;

namespace PerfOps.Engine.Recording;

/// <summary>
/// Notices a target that was never there: nothing has answered, and the first step of every journey has failed to
/// connect. One dead endpoint among live ones, or a target that dies later, is a matter for the error rate instead.
/// </summary>
internal sealed class UnreachableTargetDetector(IEnumerable<CompiledScenario> journeys)
{
    private readonly HashSet<string> untried = [.. journeys.Select(scenario => scenario.Measured[0].Series)];
    private bool wasReached;

    public bool ProvesUnreachable(CompiledStep step, StepOutcome outcome)
    {
        wasReached |= outcome.Failure is not { IsUnreachable: true };
        return !wasReached && untried.Remove(step.Series) && untried.Count == 0;
    }
}
