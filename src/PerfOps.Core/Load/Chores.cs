using PerfOps.Plans;

namespace PerfOps.Load;

/// <summary>Runs set-up and tear-down steps, which no figure includes.</summary>
internal static class Chores
{
    /// <summary>Stops at the first step that fails, unless that step says to go on.</summary>
    /// <returns>What went wrong, or null.</returns>
    public static async Task<string?> SetUp(
        IReadOnlyList<TimedStep> steps,
        Iteration iteration,
        CancellationToken abort
    )
    {
        foreach (var step in steps)
        {
            if (await Run(step, iteration, abort) is { } problem && step.Plan.OnFailure != OnFailure.Continue)
            {
                return problem;
            }
        }

        return null;
    }

    /// <summary>Tries every step, whatever became of those before.</summary>
    public static async Task<List<string>> TearDown(
        IReadOnlyList<TimedStep> steps,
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

    private static async Task<string?> Run(TimedStep step, Iteration iteration, CancellationToken abort)
    {
        var clock = new RunClock(iteration.Crowd.Time);
        Failure? failure = null;
        for (var tries = 0; step.Action is not null && tries <= step.Plan.Retries; tries++)
        {
            var call = abort.IsCancellationRequested ? null : await StepCall.Make(step, iteration, null, clock, abort);
            failure = call is null ? new Failure("Interrupted") : call.Value.Outcome.Failure;
            if (failure is null || call is null)
            {
                break;
            }
        }

        await clock.WaitUntil(clock.Now + step.Plan.ThinkTime.Draw(iteration), abort);
        return failure is null ? null : $"'{step.Plan.Name}': {iteration.Crowd.Redact(failure.ToString())}";
    }
}
