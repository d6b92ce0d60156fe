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
        for (var index = 0; index < steps.Count; index++)
        {
            var step = steps[index];
            if (step.Definition.If.Count > 0 && !IsTaken(step, out var cannotTell))
            {
                if (cannotTell is not null && !FailUnsent(step, cannotTell))
                {
                    return false;
                }

                continue;
            }

            if (step.Action is null)
            {
                if (step.Definition is GroupStep group && !await RunGroupAsync(step, group))
                {
                    return false;
                }

                ThinkTime += ThinkTimeAfter(step.Definition);
                continue;
            }

            if (ThinkTime > TimeSpan.Zero)
            {
                Due += ThinkTime;
                await timers.WaitUntil(timers.Clock.Now + ThinkTime);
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
                var timer = new LatencyTimer(step, iteration, Due, timers);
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
                    recorder?.Interrupt(step.Series);
                    return Interrupt(step, hasStarted: true);
                }

                var pause = tries.PauseAfter(ref sample);
                Record(step, sample);
                if (pause is null)
                {
                    break;
                }

                await timers.WaitUntil(sample.Ended + pause.Value);
                TimeInSteps += pause.Value;
            }

            RecordSpan(step, TimeInSteps - timeBefore, succeeded: tries.Failure is null);
            ThinkTime = ThinkTimeAfter(step.Definition);
            if (tries.Failure is { } failure && !GoesOnAfter(step, failure))
            {
                return false;
            }
        }

        return true;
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
        var charged = CompiledStep.FirstAction(step) ?? CompiledStep.FirstAction(allSteps) ?? step;
        var now = timers.Clock.Now;
        transcript?.BeginTry(charged.Definition.Name, iteration.Data);
        Record(charged, new StepSample(new StepOutcome(failure), Due: null, now, TimeSpan.Zero, now));
        return GoesOnAfter(charged, failure);
    }

    private bool GoesOnAfter(CompiledStep step, StepFailure failure)
    {
        failureCount++;
        OnFailed?.Invoke(step.Definition, failure);
        return TriesEveryStep || step.Definition.OnFailure == OnFailure.Continue;
    }

    private void Record(CompiledStep step, StepSample sample)
    {
        if (ReferenceEquals(sample.Outcome, StepOutcome.NothingToDo))
        {
            return;
        }

        recorder?.Record(step, sample);
        TimeInSteps += sample.Latency + sample.Outcome.Opening;
        Due = null;
        if (transcript is not null)
        {
            Transcribe(sample, transcript.EndTry(iteration.Data));
        }
    }

    private static void Transcribe(StepSample sample, TranscriptEntry entry)
    {
        var outcome = sample.Outcome;
        var problem = outcome.Failure ?? outcome.Unmet;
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
