using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Plans;

namespace PerfOps.Engine.Steps;

/// <summary>Runs set-up and tear-down steps, which no figure includes.</summary>
internal static class SetupTeardownRunner
{
    private static readonly StepFailure Interrupted = new("Interrupted");

    /// <summary>Stops at the first step that fails, unless that step says to go on.</summary>
    /// <returns>The step at which it stopped, and why; null when the set-up succeeded.</returns>
    public static async Task<string?> SetUpAsync(
        IReadOnlyList<CompiledStep> steps,
        Iteration iteration,
        IStepTimers timers
    )
    {
        string? lastFailed = null;
        var runner = new StepRunner(steps, iteration, timers, recorder: null)
        {
            OnFailed = (step, failure) =>
                lastFailed = step.RunsAlways ? lastFailed ?? Describe(step, failure) : Describe(step, failure),
        };
        if (!await runner.RunAsync())
        {
            return runner.Interrupted is { } step ? Describe(step, Interrupted) : lastFailed;
        }

        await timers.WaitUntil(timers.Clock.Now + runner.ThinkTime);
        return null;
    }

    /// <summary>Tries every step, whatever became of those before.</summary>
    public static async Task<List<string>> TearDownAsync(
        IReadOnlyList<CompiledStep> steps,
        Iteration iteration,
        IStepTimers timers
    )
    {
        var failures = new List<string>();
        var runner = new StepRunner(steps, iteration, timers, recorder: null)
        {
            TriesEveryStep = true,
            OnFailed = (step, failure) => failures.Add(Describe(step, failure)),
        };
        await runner.RunAsync();
        if (runner.Interrupted is { } interrupted)
        {
            failures.Add(Describe(interrupted, Interrupted));
        }

        await timers.WaitUntil(timers.Clock.Now + runner.ThinkTime);
        return failures;
    }

    private static string Describe(Step step, StepFailure failure) => $"'{step.Name}': {failure}";
}
