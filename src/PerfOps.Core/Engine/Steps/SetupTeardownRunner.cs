using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Plans;

namespace PerfOps.Engine.Steps;

/// <summary>Runs set-up and tear-down steps, which no figure includes.</summary>
internal static class SetupTeardownRunner
{
    private static readonly StepFailure Interrupted = new("Interrupted");

    /// <summary>Stops at the first step that fails, unless that step says to go on.</summary>
    /// <returns>The step at which it stopped; null when the set-up succeeded.</returns>
    public static async Task<FailedStep?> SetUpAsync(
        IReadOnlyList<CompiledStep> steps,
        Iteration iteration,
        IStepTimers timers
    )
    {
        foreach (var step in steps)
        {
            var failed = await RunAsync(step, iteration, timers);
            if (failed is not null && step.Definition.OnFailure != OnFailure.Continue)
            {
                return failed;
            }
        }

        return null;
    }

    /// <summary>Tries every step, whatever became of those before.</summary>
    public static async Task<List<FailedStep>> TearDownAsync(
        IReadOnlyList<CompiledStep> steps,
        Iteration iteration,
        IStepTimers timers
    )
    {
        var failures = new List<FailedStep>();
        foreach (var step in steps)
        {
            if (await RunAsync(step, iteration, timers) is { } failed)
            {
                failures.Add(failed);
            }
        }

        return failures;
    }

    private static async Task<FailedStep?> RunAsync(CompiledStep step, Iteration iteration, IStepTimers timers)
    {
        var failure = step.Action is null ? null : await TryWithRetriesAsync(step, iteration, timers);
        await timers.WaitUntil(timers.Clock.Now + step.Definition.ThinkTime.Draw(iteration));
        if (failure is null)
        {
            return null;
        }

        return new FailedStep(step.Definition.Name, iteration.UserPool.Redact(failure.ToString()));
    }

    private static async Task<StepFailure?> TryWithRetriesAsync(
        CompiledStep step,
        Iteration iteration,
        IStepTimers timers
    )
    {
        for (var retries = 0; !timers.IsAborted; retries++)
        {
            if (await LatencyTimer.MeasureAsync(step, iteration, timers) is not { } sample)
            {
                break;
            }

            if (sample.Outcome.Failure is null || retries == step.Definition.Retries)
            {
                return sample.Outcome.Failure;
            }
        }

        return Interrupted;
    }
}
