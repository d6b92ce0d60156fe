using System.Runtime.CompilerServices;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Engine;

/// <summary>Takes iterations through their steps, and sees that each step that starts is recorded exactly once.</summary>
internal sealed class IterationRunner(LoadGroup group, RunContext run, long seed)
{
    private readonly WeightedRoundRobin rotation = new(
        [.. group.Scenarios.Select(scenario => scenario.Weight)],
        group.Load.Segment
    );
    private readonly Lock gate = new();
    private long turns;

    /// <summary>Whether the load must go on, even past its stages, because a scenario has not had a turn.</summary>
    public bool OwesTurn => group.Load.HasOvertime && rotation.Owed is not null;

    /// <summary>Counts an arrival that could not start. A turn that is owed stays owed.</summary>
    public void DropNext() => run.Recorder.Drop(group.Scenarios[OwesTurn ? rotation.Owed!.Value : rotation.Next()]);

    /// <summary>The next iteration in the rotation; null when its feed has run out, which closes the run.</summary>
    public ScheduledIteration? Next(int userNumber)
    {
        CompiledScenario scenario;
        lock (gate)
        {
            scenario = group.Scenarios[rotation.Next()];

            // An arrival is a new visitor, with no cookies, unless the scenario gives its users an identity.
            var user =
                group.Load.Model == LoadModel.Closed || scenario.KeepsUsers
                    ? run.UserPool.User(scenario, userNumber)
                    : new VirtualUser(userNumber);
            var iteration = new Iteration(run.UserPool, user, group.Load.Segment.GlobalIndex(turns++) + 1, seed)
            {
                IsWarmUp = run.IsWarmUp,
                Segment = group.Load.Segment,
                IsArrival = group.Load.Model == LoadModel.Open,
                Settings = scenario.Settings,
            };
            if (scenario.Feed is null || (iteration.Row = scenario.Feed.Take(iteration)) is not null)
            {
                return new ScheduledIteration(scenario, iteration);
            }
        }

        run.Stop.Close(
            $"The feed of '{scenario.Name}' ran out after its {NumberFormat.Plural(scenario.Feed.Count, "row")}."
        );
        return null;
    }

    /// <summary>An iteration that has started runs to its end, also past the end of the run.</summary>
    /// <param name="due">When the iteration should have started; null when it is due now.</param>
    /// <returns>The pause that its user takes before starting again.</returns>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<TimeSpan> RunAsync(ScheduledIteration turn, TimeSpan? due)
    {
        var (scenario, iteration) = turn;
        var abort = run.Stop.Aborted;
        if (scenario.KeepsUsers && !iteration.VirtualUser.IsSetUp)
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
        var busy = TimeSpan.Zero;
        var pause = TimeSpan.Zero;
        var succeeded = true;
        for (var index = 0; index < scenario.Steps.Count; index++)
        {
            var step = scenario.Steps[index];
            if (step.Action is not null)
            {
                due += pause;
                await (pause > TimeSpan.Zero ? run.Clock.WaitUntil(run.Clock.Now + pause, abort) : Task.CompletedTask);
                if (await RunStep(turn, step, due) is not var (time, isOk))
                {
                    run.Recorder.EndIteration(scenario, busy, succeeded: null);
                    return TimeSpan.Zero;
                }

                busy = busy + time;
                pause = TimeSpan.Zero;
                due = null;
                succeeded = succeeded && isOk;
                if (!isOk && step.Definition.OnFailure != OnFailure.Continue)
                {
                    pause = step.Definition.ThinkTime.Draw(iteration);
                    break;
                }
            }

            pause += step.Definition.ThinkTime.Draw(iteration);
        }

        run.Recorder.EndIteration(scenario, busy, succeeded);
        return pause;
    }

    private async Task SetUp(ScheduledIteration turn)
    {
        var (scenario, iteration) = turn;
        if (await SetupTeardownRunner.SetUp(scenario.UserSetup, iteration, run.Stop.Aborted) is { } problem)
        {
            run.Stop.Abort($"The set-up of user {iteration.User} of '{scenario.Name}' failed at {problem}");
            return;
        }

        iteration.VirtualUser.IsSetUp = true;
        if (scenario.UserSetup.Count > 0 || scenario.Feed?.Order == FeedOrder.PerUser)
        {
            foreach (var (name, value) in iteration.Data)
            {
                iteration.VirtualUser.Data[name] = value;
            }
        }
    }

    /// <returns>The time of all tries and whether the last succeeded; null on an abort.</returns>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<(TimeSpan Time, bool IsOk)?> RunStep(
        ScheduledIteration turn,
        CompiledStep step,
        TimeSpan? due
    )
    {
        var time = TimeSpan.Zero;
        var retries = step.Definition.OnFailure == OnFailure.Restart ? 0 : step.Definition.Retries;
        for (var tries = 0; !run.Stop.Aborted.IsCancellationRequested; tries++)
        {
            if (
                await StepSample.Make(step, turn.Iteration, tries == 0 ? due : null, run.Clock, run.Stop.Aborted)
                is not { } sample
            )
            {
                run.Recorder.Interrupt(step.Series);
                break;
            }

            run.Recorder.Record(step, sample);
            time += sample.Latency;
            if (sample.Outcome.Failure is null || tries == retries)
            {
                return (time, sample.Outcome.Failure is null);
            }
        }

        return null;
    }
}
