using System.Runtime.CompilerServices;
using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Load;

/// <summary>An iteration that has been given its scenario, user and feed row.</summary>
internal readonly record struct Turn(Journey Journey, Iteration Iteration);

/// <summary>Takes iterations through their steps, and sees that each step that starts is recorded exactly once.</summary>
internal sealed class JourneyRunner(LoadGroup group, RunParts run, long seed)
{
    private readonly Rotation rotation = new([.. group.Journeys.Select(journey => journey.Weight)], group.Load.Share);
    private readonly Lock gate = new();
    private long turns;

    /// <summary>Whether the load must go on, even past its stages, because a scenario has not had a turn.</summary>
    public bool OwesTurn => group.Load.HasOvertime && rotation.Owed is not null;

    /// <summary>Counts an arrival that could not start. A turn that is owed stays owed.</summary>
    public void DropNext() => run.Recorder.Drop(group.Journeys[OwesTurn ? rotation.Owed!.Value : rotation.Next()]);

    /// <summary>The next iteration in the rotation; null when its feed has run out, which closes the run.</summary>
    public Turn? Next(int userNumber)
    {
        Journey journey;
        lock (gate)
        {
            journey = group.Journeys[rotation.Next()];

            // An arrival is a new visitor, with no cookies, unless the scenario gives its users an identity.
            var user =
                group.Load.Model == LoadModel.Closed || journey.KeepsUsers
                    ? run.Crowd.User(journey, userNumber)
                    : new VirtualUser(userNumber);
            var iteration = new Iteration(run.Crowd, user, group.Load.Share.Place(turns++) + 1, seed)
            {
                IsWarmUp = run.IsWarmUp,
                Share = group.Load.Share,
                IsArrival = group.Load.Model == LoadModel.Open,
                Settings = journey.Settings,
            };
            if (journey.Feed is null || (iteration.Row = journey.Feed.Take(iteration)) is not null)
            {
                return new Turn(journey, iteration);
            }
        }

        run.Stop.Close($"The feed of '{journey.Name}' ran out after its {Figures.Plural(journey.Feed.Count, "row")}.");
        return null;
    }

    /// <summary>An iteration that has started runs to its end, also past the end of the run.</summary>
    /// <param name="due">When the iteration should have started; null when it is due now.</param>
    /// <returns>The pause that its user takes before starting again.</returns>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<TimeSpan> RunAsync(Turn turn, TimeSpan? due)
    {
        var (journey, iteration) = turn;
        var abort = run.Stop.Aborted;
        if (journey.KeepsUsers && !iteration.Owner.IsSetUp)
        {
            // A user's first iteration is not charged with its log-in.
            var before = run.Clock.Now;
            await SetUp(turn);
            due += run.Clock.Now - before;
        }

        if (abort.IsCancellationRequested)
        {
            return TimeSpan.Zero;
        }

        run.Recorder.StartIteration();
        var (busy, pause, succeeded) = (TimeSpan.Zero, TimeSpan.Zero, true);
        for (var index = 0; index < journey.Steps.Count; index++)
        {
            var step = journey.Steps[index];
            if (step.Action is not null)
            {
                due += pause;
                await (pause > TimeSpan.Zero ? run.Clock.WaitUntil(run.Clock.Now + pause, abort) : Task.CompletedTask);
                if (await RunStep(turn, step, due) is not var (time, isOk))
                {
                    run.Recorder.EndIteration(journey, busy, succeeded: null);
                    return TimeSpan.Zero;
                }

                (busy, pause, due, succeeded) = (busy + time, TimeSpan.Zero, null, succeeded && isOk);
                if (!isOk && step.Plan.OnFailure != OnFailure.Continue)
                {
                    pause = step.Plan.ThinkTime.Draw(iteration);
                    break;
                }
            }

            pause += step.Plan.ThinkTime.Draw(iteration);
        }

        run.Recorder.EndIteration(journey, busy, succeeded);
        return pause;
    }

    private async Task SetUp(Turn turn)
    {
        var (journey, iteration) = turn;
        if (await Chores.SetUp(journey.UserSetup, iteration, run.Stop.Aborted) is { } problem)
        {
            run.Stop.Abort($"The set-up of user {iteration.User} of '{journey.Name}' failed at {problem}");
            return;
        }

        iteration.Owner.IsSetUp = true;
        if (journey.UserSetup.Count > 0 || journey.Feed?.Order == FeedOrder.PerUser)
        {
            foreach (var (name, value) in iteration.Data)
            {
                iteration.Owner.Data[name] = value;
            }
        }
    }

    /// <returns>The time of all tries and whether the last succeeded; null on an abort.</returns>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<(TimeSpan Time, bool IsOk)?> RunStep(Turn turn, TimedStep step, TimeSpan? due)
    {
        var time = TimeSpan.Zero;
        var retries = step.Plan.OnFailure == OnFailure.Restart ? 0 : step.Plan.Retries;
        for (var tries = 0; !run.Stop.Aborted.IsCancellationRequested; tries++)
        {
            if (
                await StepCall.Make(step, turn.Iteration, tries == 0 ? due : null, run.Clock, run.Stop.Aborted)
                is not { } call
            )
            {
                run.Recorder.Interrupt(step.Series);
                break;
            }

            run.Recorder.Record(step, call);
            time += call.Latency;
            if (call.Outcome.Failure is null || tries == retries)
            {
                return (time, call.Outcome.Failure is null);
            }
        }

        return null;
    }
}

/// <summary>What all parts of one run share.</summary>
internal sealed record RunParts(
    Crowd Crowd,
    Recorder Recorder,
    RunClock Clock,
    IScheduler Scheduler,
    StopSignal Stop,
    bool IsWarmUp
);
