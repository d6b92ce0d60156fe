using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Plans;

namespace PerfOps.Engine.Steps;

/// <summary>Runs set-up and tear-down steps, which no figure includes.</summary>
internal static class SetupTeardownRunner
{
    /// <summary>Stops at the first step that fails, unless that step says to go on.</summary>
    /// <returns>What went wrong, or null.</returns>
    public static async Task<string?> SetUp(
        IReadOnlyList<CompiledStep> steps,
        Iteration iteration,
        CancellationToken abort
    )
    {
        foreach (var step in steps)
        {
            if (await Run(step, iteration, abort) is { } problem && step.Definition.OnFailure != OnFailure.Continue)
            {
                return problem;
            }
        }

        return null;
    }

    /// <summary>Tries every step, whatever became of those before.</summary>
    public static async Task<List<string>> TearDown(
        IReadOnlyList<CompiledStep> steps,
        Iteration iteration,
        CancellationToken giveUp
    )
    {
        var problems = new List<string>();
        foreach (var step in steps)
        {
            if (await Run(step, iteration, giveUp) is { } problem)
            {
                problems.Add(problem);
            }
        }

        return problems;
    }

    private static async Task<string?> Run(CompiledStep step, Iteration iteration, CancellationToken abort)
    {
        var clock = new RunClock(iteration.UserPool.Time);
        StepFailure? failure = null;
        for (var tries = 0; step.Action is not null && tries <= step.Definition.Retries; tries++)
        {
            var sample = abort.IsCancellationRequested
                ? null
                : await StepSample.Make(step, iteration, null, clock, abort);
            failure = sample is null ? new StepFailure("Interrupted") : sample.Value.Outcome.Failure;
            if (failure is null || sample is null)
            {
                break;
            }
        }

        await clock.WaitUntil(clock.Now + step.Definition.ThinkTime.Draw(iteration), abort);
        return failure is null ? null : $"'{step.Definition.Name}': {iteration.UserPool.Redact(failure.ToString())}";
    }
}
