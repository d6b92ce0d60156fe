using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.EventLoops;
using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Engine;

/// <summary>
/// Gives the iterations of one load their scenarios, users and feed rows, and runs and records them.
/// </summary>
/// <param name="loop">Null on the thread pool.</param>
internal sealed class IterationRunner(
    LoadGroup group,
    LoadContext run,
    long seed,
    IStepTimers timers,
    IStepRecorder recorder,
    EventLoop? loop = null
)
{
    private readonly WeightedRoundRobin rotation = new(
        [.. group.Scenarios.Select(scenario => scenario.Weight)],
        group.Load.Segment
    );

    // The pool is shared by all loops, and slower to ask.
    private readonly Dictionary<int, VirtualUser>[] knownUsers =
    [
        .. group.Scenarios.Select(_ => new Dictionary<int, VirtualUser>()),
    ];
    private readonly Dictionary<int, RequestSlot> slots = [];
    private long scheduledCount;

    /// <summary>Whether the load must go on, even past its stages, because a scenario has not had a turn.</summary>
    public bool OwesTurn => group.Load.HasOvertime && rotation.Owed is not null;

    /// <summary>Counts an arrival that could not start. A turn that is owed stays owed. One call at a time.</summary>
    public void DropNext()
    {
        var index = OwesTurn ? rotation.Owed!.Value : NextInTurn();
        run.Recorder.Drop(group.Scenarios[index]);
    }

    /// <summary>Gives the next iteration its scenario, user and feed row. One call at a time.</summary>
    /// <returns>
    /// Null when the scenario's feed has run out, which closes the run, or all scenarios are stopped.
    /// </returns>
    public ScheduledIteration? Next(int userNumber, TimeSpan? due)
    {
        if (NextScenario() is not { } index)
        {
            return null;
        }

        var scenario = group.Scenarios[index];
        var number = group.Load.Segment.GlobalIndex(scheduledCount) + 1;
        scheduledCount++;
        var iteration = new Iteration(run.UserPool, UserFor(index, userNumber), number, seed)
        {
            IsWarmUp = run.IsWarmUp,
            Loop = loop,
            Slot = SlotOf(userNumber),
            Segment = group.HostSegment,
            IsArrival = group.Load.Model == LoadModel.Open,
            Scenario = scenario.Name,
            ScenarioSetupUser = scenario.SetupUser,
            Settings = scenario.Settings,
        };
        iteration.VirtualUser.IterationCount++;
        iteration.Row = group.Replay?.Current.Row ?? scenario.Feed?.Take(iteration);
        if (scenario.Feed is { } feed && iteration.Row is null)
        {
            var rows = NumberFormat.Plural(feed.Count, "row");
            run.Stop.Close($"The feed of '{scenario.Name}' ran out after its {rows}.");
            return null;
        }

        return new ScheduledIteration(scenario, iteration, due);
    }

    /// <summary>Runs an iteration to its end, also past the end of the run. Many may run at once.</summary>
    /// <returns>The think time that its user takes before starting again.</returns>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<TimeSpan> RunAsync(ScheduledIteration scheduled)
    {
        var (scenario, iteration, due) = scheduled;
        if (scenario.KeepsUsers && !iteration.VirtualUser.IsSetUp)
        {
            // A user's first iteration is not charged with its log-in.
            var before = run.Clock.Now;
            await SetUpUserAsync(scenario, iteration);
            due += run.Clock.Now - before;
        }

        if (timers.IsAborted || run.Stop.IsStopped(scenario.Name))
        {
            return TimeSpan.Zero;
        }

        recorder.StartIteration();
        var steps = new StepRunner(scenario.Steps, iteration, timers, recorder) { Due = due };
        await steps.RunAsync();
        if (iteration.IsArrival && !scenario.KeepsUsers)
        {
            iteration.VirtualUser.Leave();
        }

        var isInterrupted = steps.Interrupted is not null;
        recorder.EndIteration(scenario, steps.TimeInSteps, succeeded: isInterrupted ? null : !steps.HasFailed);
        return isInterrupted ? TimeSpan.Zero : steps.ThinkTime;
    }

    /// <returns>Null when scripts have stopped all the scenarios.</returns>
    private int? NextScenario()
    {
        var index = NextInTurn();
        if (!run.Stop.IsStopped(group.Scenarios[index].Name))
        {
            return index;
        }

        if (!HasRunningScenario())
        {
            return null;
        }

        // A user goes on to another scenario. An arrival is let go, so that the others keep their own rates.
        while (
            group.Load.Model == LoadModel.Closed
            && run.Stop.IsStopped(group.Scenarios[index].Name)
            && HasRunningScenario()
        )
        {
            index = rotation.Next();
        }

        return index;
    }

    private int NextInTurn() => group.Replay?.Current.Scenario ?? rotation.Next();

    private bool HasRunningScenario() => !group.Scenarios.All(scenario => run.Stop.IsStopped(scenario.Name));

    private RequestSlot SlotOf(int userNumber) =>
        CollectionsMarshal.GetValueRefOrAddDefault(slots, userNumber, out _) ??= run.Recorder.Waiting.AddSlot();

    private VirtualUser UserFor(int scenarioIndex, int number)
    {
        // An arrival is a new visitor, with no cookies, unless the scenario gives its users an identity.
        var scenario = group.Scenarios[scenarioIndex];
        if (group.Load.Model == LoadModel.Open && !scenario.KeepsUsers)
        {
            return new VirtualUser(number);
        }

        if (!knownUsers[scenarioIndex].TryGetValue(number, out var user))
        {
            user = run.UserPool.User(scenario.Name, number);
            knownUsers[scenarioIndex].Add(number, user);
        }

        return user;
    }

    private async Task SetUpUserAsync(CompiledScenario scenario, Iteration iteration)
    {
        if (await SetupTeardownRunner.SetUpAsync(scenario.UserSetup, iteration, timers) is { } failed)
        {
            run.Stop.Abort($"The set-up of user {iteration.User} of '{scenario.Name}' failed at {failed}");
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
}
