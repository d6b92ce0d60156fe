using System.Runtime.CompilerServices;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Engine.Steps;

/// <summary>One try of one step, with its times on the run's clock.</summary>
/// <param name="Due">Null when the step was sent as soon as it was due.</param>
internal readonly record struct StepSample(
    StepOutcome Outcome,
    TimeSpan? Due,
    TimeSpan Sent,
    TimeSpan Service,
    TimeSpan Ended
)
{
    public TimeSpan Latency => Sent - (Due ?? Sent) + Service;

    /// <summary>Whether it was answered with a redirect, however it then ended.</summary>
    public bool IsRedirected { get; init; }

    public static StepFailure TimedOut(Step step) =>
        new("Timeout", $"No complete answer within {Durations.Format(step.Timeout)}.");

    /// <summary>Runs the step under its timeout. Whatever it throws becomes its failure.</summary>
    /// <returns>Null when an abort interrupted it.</returns>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public static async ValueTask<StepSample?> Make(
        CompiledStep step,
        Iteration iteration,
        TimeSpan? due,
        RunClock clock,
        CancellationToken abort
    )
    {
        using var deadline = new CancellationTokenSource(step.Definition.Timeout, clock.Time);
        using var link = abort.UnsafeRegister(state => ((CancellationTokenSource)state!).Cancel(), deadline);
        var called = clock.Now;
        iteration.Due = due ?? called;
        iteration.IsRedirected = false;
        StepOutcome outcome;
        try
        {
            outcome = await step.Action!.RunAsync(iteration, deadline.Token);
        }
        catch (Exception) when (abort.IsCancellationRequested)
        {
            return null;
        }
        catch (Exception) when (deadline.IsCancellationRequested)
        {
            outcome = new(TimedOut(step.Definition));
        }
        catch (TemplateRenderException error)
        {
            outcome = new(new StepFailure(error.Message));
        }
        catch (Exception error)
        {
            outcome = new(new StepFailure(error.GetType().Name, error.Message));
        }

        var sent = called + outcome.Waited;
        var ended = clock.Now;
        return new StepSample(
            outcome,
            due ?? (sent > called ? called : null),
            sent,
            outcome.Duration ?? ended - sent,
            ended
        )
        {
            IsRedirected = iteration.IsRedirected,
        };
    }
}
