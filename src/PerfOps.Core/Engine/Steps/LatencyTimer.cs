using PerfOps.Engine.Timing;
using PerfOps.Engine.Transcripts;
using PerfOps.Engine.Users;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Engine.Steps;

/// <summary>
/// Measures one try of a step of any protocol. An action may state a shorter <see cref="StepOutcome.Duration"/>, to
/// leave out work that is not the target's.
/// </summary>
/// <remarks>Its caller awaits the step, since each further async method on the way costs every request time.</remarks>
internal readonly struct LatencyTimer
{
    private readonly CompiledStep step;
    private readonly Iteration iteration;
    private readonly IStepTimers timers;
    private readonly IDeadline deadline;
    private readonly TimeSpan called;
    private readonly TimeSpan? due;

    /// <summary>Starts the timer, and the step's timeout.</summary>
    /// <param name="due">When the step should have started; null when it is due now.</param>
    public LatencyTimer(CompiledStep step, Iteration iteration, TimeSpan? due, IStepTimers timers)
    {
        this.step = step;
        this.iteration = iteration;
        this.due = due;
        this.timers = timers;
        called = timers.Clock.Now;
        deadline = timers.StartDeadline(called, step.Definition.Timeout);
        iteration.Due = due ?? called;
        iteration.Slot?.Begin(step.Series, iteration.Due);
        iteration.IsRedirected = false;
        iteration.LastReply = null;
        iteration.TraceId = null;
    }

    /// <summary>Runs a step that is due now.</summary>
    /// <returns>Null when an abort interrupted it.</returns>
    public static async Task<StepSample?> MeasureAsync(CompiledStep step, Iteration iteration, IStepTimers timers)
    {
        var timer = new LatencyTimer(step, iteration, due: null, timers);
        try
        {
            return timer.Stop(await timer.RunStepAsync());
        }
        catch (Exception error)
        {
            return timer.Stop(error);
        }
    }

    public ValueTask<StepOutcome> RunStepAsync() => step.Action!.RunAsync(iteration, deadline.Token);

    public StepSample Stop(StepOutcome outcome)
    {
        if (outcome.Failure is { } failure && step.Action!.QuotesOthers)
        {
            outcome = outcome with { Failure = failure.Redacted(iteration.Redact) };
        }

        if (outcome.Describe is { } describe)
        {
            outcome = outcome with { Describe = WithSecrets(describe, iteration.Row, iteration.ComputedSecrets) };
        }

        return ToSample(outcome);
    }

    /// <summary>Makes whatever the step threw its failure.</summary>
    /// <returns>Null when an abort interrupted it.</returns>
    public StepSample? Stop(Exception error)
    {
        if (timers.IsAborted)
        {
            End();
            return null;
        }

        return ToSample(new StepOutcome(FailureOf(error)));
    }

    // A reply may repeat a feed's password, or a signature, that its request sent under a harmless name.
    private static Func<Exchange> WithSecrets(
        Func<Exchange> describe,
        IReadOnlyDictionary<string, object>? row,
        IEnumerable<string> computed
    ) => () => (row is null ? describe() : describe().Knowing(row!)).Knowing(computed);

    private StepSample ToSample(StepOutcome outcome)
    {
        var ended = timers.Clock.Now;
        End();

        // A wait that the generator imposed is lag, even where no schedule made the step due.
        var sent = called + outcome.Waited;
        var wasDue = due ?? (sent > called ? called : null);
        var service = outcome.Duration ?? ended - sent;
        if (iteration.UserPool.Journal is { } journal && outcome.Failure is null && step.IsTimed)
        {
            journal.Add(step.Series, ended - sent, service, iteration.TraceId);
        }

        return new StepSample(outcome, wasDue, sent, service, ended)
        {
            IsRedirected = iteration.IsRedirected,
            TraceId = iteration.TraceId,
        };
    }

    private void End()
    {
        deadline.Dispose();
        iteration.Slot?.End();
    }

    private StepFailure FailureOf(Exception error)
    {
        if (deadline.Token.IsCancellationRequested)
        {
            var timeout = Durations.Format(step.Definition.Timeout);
            return new(step.Action!.TimeoutCause, $"No complete answer within {timeout}.");
        }

        return error is TemplateRenderException
            ? new(error.Message)
            : new(error.GetType().Name, iteration.Redact(error.Message));
    }
}
