using System.Runtime.CompilerServices;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Transcripts;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Templates;

namespace PerfOps.Engine.Steps;

/// <summary>
/// Takes one iteration through a list of steps, with their conditions, loops, polls, retries and pauses. Each try that
/// starts is recorded exactly once.
/// </summary>
/// <param name="recorder">Null for steps that no figure includes.</param>
internal sealed class StepRunner(
    IReadOnlyList<CompiledStep> allSteps,
    Iteration iteration,
    IStepTimers timers,
    IStepRecorder? recorder
)
{
    private readonly Transcript? transcript = iteration.UserPool.Transcript;
    private long failureCount;
    private bool hasEndedEarly;

    /// <summary>When the next try should start; null when it is due as soon as the last has ended.</summary>
    public TimeSpan? Due { get; set; }

    /// <summary>Whether a failure never ends the list, as in a tear-down.</summary>
    public bool TriesEveryStep { get; init; }

    /// <summary>Is told of each step that has failed for good.</summary>
    public Action<Step, StepFailure>? OnFailed { get; init; }

    /// <summary>The time that the user has spent waiting for the target, which leaves out think time.</summary>
    public TimeSpan TimeInSteps { get; private set; }

    /// <summary>The pause that is owed before whatever comes next.</summary>
    public TimeSpan ThinkTime { get; private set; }

    public bool HasFailed => failureCount > 0;

    /// <summary>The step that an abort has cut short or kept from starting; null when there was none.</summary>
    public Step? Interrupted { get; private set; }

    /// <returns>Whether it reached the end of the list.</returns>
    public ValueTask<bool> RunAsync() => RunListAsync(allSteps);

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<bool> RunListAsync(IReadOnlyList<CompiledStep> steps)
    {
        var goesOn = true;
        for (var index = 0; index < steps.Count && Interrupted is null; index++)
        {
            var step = steps[index];
            if (!goesOn && !step.Definition.RunsAlways)
            {
                continue;
            }

            if (step.Definition.If.Count > 0 && !IsTaken(step, out var cannotTell))
            {
                goesOn &= cannotTell is null || FailUnsent(step, cannotTell);
                continue;
            }

            if (step.Action is null && step.Definition is not SetStep)
            {
                var isWhole = step.Definition is not GroupStep group || await RunGroupAsync(step, group);
                ThinkTime += isWhole ? ThinkTimeAfter(step.Definition) : TimeSpan.Zero;
                goesOn &= isWhole;
                continue;
            }

            // A Set step waits too, so that the time which it takes is still fresh when a request sends it.
            if (ThinkTime > TimeSpan.Zero)
            {
                Due += ThinkTime;
                await timers.WaitUntil(timers.Clock.Now + ThinkTime);
            }

            if (step.Definition is SetStep set)
            {
                ThinkTime = ThinkTimeAfter(set);
                goesOn &= Apply(step, set);
                continue;
            }

            // The step is awaited here, since each further async method on the way costs every request time.
            var tries = new StepTries(step.Definition);
            var timeBefore = TimeInSteps;
            while (true)
            {
                if (timers.IsAborted)
                {
                    return Interrupt(step, hasStarted: tries.HasStarted);
                }

                transcript?.BeginTry(step.Definition.Name, iteration.Data);
                var timer = new LatencyTimer(step, iteration, step.IsTimed ? Due : null, timers);
                StepSample? sample;
                try
                {
                    sample = timer.Stop(await timer.RunStepAsync());
                }
                catch (Exception error)
                {
                    sample = timer.Stop(error);
                }

                if (sample is null)
                {
                    if (step.IsTimed)
                    {
                        recorder?.Interrupt(step.Series);
                    }

                    return Interrupt(step, hasStarted: true);
                }

                var pause = tries.PauseAfter(ref sample);
                Record(step, sample);
                if (pause is null)
                {
                    break;
                }

                await timers.WaitUntil(sample.Ended + pause.Value);
                Spend(step, pause.Value);
            }

            RecordSpan(step, TimeInSteps - timeBefore, succeeded: tries.Failure is null);
            ThinkTime = ThinkTimeAfter(step.Definition);
            goesOn &= tries.Failure is not { } failure || GoesOnAfter(step, failure);
        }

        return goesOn;
    }

    /// <returns>Whether the iteration goes on.</returns>
    private bool Apply(CompiledStep step, SetStep set)
    {
        transcript?.BeginTry(set.Name, iteration.Data);
        StepFailure? failure = null;
        try
        {
            set.Apply(iteration, iteration.Data);
        }
        catch (Exception error)
        {
            failure = error is TemplateRenderException ? new(error.Message) : new("Set failed", error.GetType().Name);
        }

        if (transcript is not null)
        {
            Transcribe(Unsent(failure));
        }

        return failure is null || GoesOnAfter(step, failure);
    }

    private async Task<bool> RunGroupAsync(CompiledStep step, GroupStep group)
    {
        if (group.Repetition is { } repetition)
        {
            return await RepeatAsync(step, repetition);
        }

        var timeBefore = TimeInSteps;
        var failuresBefore = failureCount;
        var goesOn = await RunListAsync(step.Steps);
        if (Interrupted is not null)
        {
            return Interrupt(step, hasStarted: true);
        }

        RecordSpan(step, TimeInSteps - timeBefore, succeeded: failureCount == failuresBefore);
        return goesOn;
    }

    private async Task<bool> RepeatAsync(CompiledStep step, Repetition repetition)
    {
        IEnumerable<object?> items;
        try
        {
            items = repetition.Items(iteration);
        }
        catch (TemplateRenderException error)
        {
            return FailUnsent(step, new StepFailure(error.Message));
        }

        foreach (var item in items)
        {
            if (repetition.Variable is { } variable)
            {
                iteration.Data[variable] = item;
                iteration.Data.Remove(ListVariables.NameOf(variable));
            }

            if (!await RunListAsync(step.Steps))
            {
                return false;
            }
        }

        return true;
    }

    /// <param name="cannotTell">Set when a condition could not be judged.</param>
    private bool IsTaken(CompiledStep step, out StepFailure? cannotTell)
    {
        cannotTell = null;
        using var reply = iteration.LastReply;
        try
        {
            var broken = step.Definition.If.FirstOrDefault(condition => !condition.HoldsLeniently(reply, iteration));
            if (broken is not null && transcript is not null)
            {
                var name = (CompiledStep.FirstAction(step) ?? step).Definition.Name;
                transcript.LeftOut.Add($"'{name}' was left out, since '{broken.Text}' did not hold.");
            }

            return broken is null;
        }
        catch (Exception error)
        {
            cannotTell =
                error is TemplateRenderException
                    ? new(error.Message)
                    : new("If cannot be judged", error.GetType().Name);
            return false;
        }
    }

    /// <summary>Counts a condition or a list that cannot be read as a failure of the first request behind it.</summary>
    /// <returns>Whether the iteration goes on.</returns>
    private bool FailUnsent(CompiledStep step, StepFailure failure)
    {
        var charged = CompiledStep.FirstTimed(step)
            ?? CompiledStep.FirstAction(step)
            ?? CompiledStep.FirstTimed(allSteps)
            ?? step;
        transcript?.BeginTry(charged.Definition.Name, iteration.Data);
        Record(charged, Unsent(failure));
        return GoesOnAfter(charged, failure);
    }

    private StepSample Unsent(StepFailure? failure)
    {
        var now = timers.Clock.Now;
        return new StepSample(new StepOutcome(failure), Due: null, now, TimeSpan.Zero, now);
    }

    private bool GoesOnAfter(CompiledStep step, StepFailure failure)
    {
        failureCount++;
        OnFailed?.Invoke(step.Definition, failure);
        var goesOn = TriesEveryStep || step.Definition.OnFailure == OnFailure.Continue;
        if (step.Definition.IsUntimed && recorder is not null)
        {
            ReportUntimed(step, failure, endsIteration: !goesOn && !hasEndedEarly);
        }

        hasEndedEarly |= !goesOn;
        return goesOn;
    }

    // The request that such a failure keeps from being sent has failed, or a broken plan would send nothing and pass.
    private void ReportUntimed(CompiledStep step, StepFailure failure, bool endsIteration)
    {
        iteration.UserPool.UntimedWarnings.AddFailure(LabelOf(step), failure);
        var next = CompiledStep
            .Flatten(allSteps)
            .SkipWhile(other => !ReferenceEquals(other, step))
            .FirstOrDefault(other => other.IsTimed && !other.Definition.RunsAlways);
        if (endsIteration && next is not null)
        {
            var cause = $"Not sent, since '{step.Definition.Name}' failed: {failure.Cause}";
            recorder!.Record(next, Unsent(failure with { Cause = cause }));
        }
    }

    private string LabelOf(CompiledStep step) => $"{iteration.Scenario}/{step.Definition.Name}";

    private void Record(CompiledStep step, StepSample sample)
    {
        if (ReferenceEquals(sample.Outcome, StepOutcome.NothingToDo))
        {
            return;
        }

        if (step.Definition.IsUntimed)
        {
            Spend(step, sample.Ended - sample.Sent + sample.Outcome.Waited);
            if (recorder is not null && step.Definition.AddsMetrics && sample.Outcome.MetricSamples is not null)
            {
                iteration.UserPool.UntimedWarnings.AddMetrics(LabelOf(step));
            }
        }
        else
        {
            recorder?.Record(step, sample);
            Spend(step, sample.Latency + sample.Outcome.Opening);
            Due = null;
        }

        if (transcript is not null)
        {
            Transcribe(sample);
        }
    }

    // An untimed step puts off the moment at which the next request is due, and so hides none of the lag before it.
    private void Spend(CompiledStep step, TimeSpan time)
    {
        if (step.Definition.IsUntimed)
        {
            Due += time;
        }
        else
        {
            TimeInSteps += time;
        }
    }

    private void Transcribe(StepSample sample)
    {
        var entry = transcript!.EndTry(iteration.Data);
        entry.Exchange.Knowing(iteration.ComputedSecrets);
        var outcome = sample.Outcome;

        // A transcript masks what was seen by itself, once it knows every secret of the run.
        var problem = (outcome.Failure ?? outcome.Unmet) is { } found ? found with { MaskedSample = null } : null;
        entry.Exchange.Status = outcome.Status ?? entry.Exchange.Status;
        entry.Exchange.Duration ??= sample.Service;
        entry.HasFailed = outcome.Failure is not null;
        entry.Problem =
            entry.HasFailed || problem is null ? problem?.ToString() : $"Not yet. {problem.Example}".TrimEnd();
        entry.Seen = problem?.Seen;
    }

    // Whoever debugs a plan need not wait for a user to think. A Pause stays, since the target may need it.
    private TimeSpan ThinkTimeAfter(Step step) =>
        step is PauseStep || (transcript is null && iteration.UserPool.Journal is not { SkipsThinkTime: true })
            ? step.ThinkTime.Draw(iteration)
            : TimeSpan.Zero;

    private void RecordSpan(CompiledStep step, TimeSpan duration, bool succeeded)
    {
        // A group whose steps were all left out has taken no time, and must not thin out those that have.
        if (step.SpanSeries is { } series && (duration > TimeSpan.Zero || !succeeded || step.Action is not null))
        {
            recorder?.RecordSpan(series, duration, succeeded);
        }
    }

    /// <returns>False, since the iteration does not go on.</returns>
    private bool Interrupt(CompiledStep step, bool hasStarted)
    {
        Interrupted ??= step.Definition;
        if (hasStarted && step.SpanSeries is { } series)
        {
            recorder?.Interrupt(series);
        }

        return false;
    }
}
