using System.Runtime.CompilerServices;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Engine.Steps;

/// <summary>
/// Measures one try of a step of any protocol. An action may state a shorter <see cref="StepOutcome.Duration"/>, to
/// leave out work that is not the target's.
/// </summary>
internal static class LatencyTimer
{
    /// <summary>Runs the step under its timeout. Whatever it throws becomes its failure.</summary>
    /// <param name="due">When the step should have started; null when it is due now.</param>
    /// <returns>Null when an abort interrupted it.</returns>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public static async ValueTask<StepSample?> MeasureAsync(
        CompiledStep step,
        Iteration iteration,
        TimeSpan? due,
        IStepTimers timers
    )
    {
        var called = timers.Clock.Now;
        using var deadline = timers.StartDeadline(called, step.Definition.Timeout);
        iteration.Due = due ?? called;
        iteration.IsRedirected = false;
        StepOutcome outcome;
        try
        {
            outcome = await step.Action!.RunAsync(iteration, deadline.Token);
        }
        catch (Exception) when (timers.IsAborted)
        {
            return null;
        }
        catch (Exception) when (deadline.Token.IsCancellationRequested)
        {
            outcome = new StepOutcome(TimeoutOf(step.Definition));
        }
        catch (TemplateRenderException error)
        {
            outcome = new StepOutcome(new StepFailure(error.Message));
        }
        catch (Exception error)
        {
            outcome = new StepOutcome(new StepFailure(error.GetType().Name, error.Message));
        }

        var ended = timers.Clock.Now;
        var sent = called + outcome.Waited;
        if (sent > called)
        {
            // The generator kept the step waiting, which is lag even where no schedule made it due.
            due ??= called;
        }

        var service = outcome.Duration ?? ended - sent;
        return new StepSample(outcome, due, sent, service, ended) { IsRedirected = iteration.IsRedirected };
    }

    private static StepFailure TimeoutOf(Step step) =>
        new("Timeout", $"No complete answer within {Durations.Format(step.Timeout)}.");
}
