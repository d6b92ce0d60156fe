using PerfOps.Engine.Executors;
using PerfOps.Plans;

namespace PerfOps.Tests.Engine;

/// <summary>The executors as an event loop drives them: with stated times, and no thread, timer or protocol.</summary>
public class ExecutorStateMachineTests
{
    private readonly Launcher launcher = new();

    [Fact]
    public void Arrivals_that_start_late_keep_their_due_times()
    {
        var executor = Arrivals(perSecond: 10, maxInFlight: 100);

        var wakeAt = executor.Advance(Ms(250), launcher);

        Assert.Equal([(1, Ms(0)), (2, Ms(100)), (3, Ms(200))], launcher.Launched);
        Assert.Equal(Ms(300), wakeAt);
    }

    [Fact]
    public void An_arrival_waits_for_a_free_user_and_is_dropped_after_a_second()
    {
        var executor = Arrivals(perSecond: 1, maxInFlight: 1);
        executor.Advance(Ms(0), launcher);

        executor.Advance(Ms(2500), launcher);
        executor.EndIteration(1, Ms(2600), TimeSpan.Zero);
        executor.Advance(Ms(2600), launcher);

        Assert.Equal([(1, Ms(0)), (1, Ms(2000))], launcher.Launched);
        Assert.Equal((1, true), (launcher.Dropped, executor.WasFull));
    }

    [Fact]
    public void A_user_starts_again_after_its_pacing_or_its_think_time_whichever_is_later()
    {
        var executor = Users(SimulatedLoad.Users(1, 10) with { Pacing = Ms(1000) });
        Assert.Equal(TimeSpan.MaxValue, executor.Advance(Ms(0), launcher));

        executor.EndIteration(1, Ms(300), thinkTime: Ms(200));
        Assert.Equal(Ms(1000), executor.Advance(Ms(300), launcher));

        executor.Advance(Ms(1004), launcher);
        executor.EndIteration(1, Ms(1900), thinkTime: Ms(200));
        Assert.Equal(Ms(2100), executor.Advance(Ms(1900), launcher));
    }

    [Fact]
    public void A_user_whose_iteration_ends_inside_its_launch_waits_for_the_next_call()
    {
        var executor = Users(SimulatedLoad.Users(2, 10));
        launcher.OnLaunch = user => executor.EndIteration(user, Ms(0), TimeSpan.Zero);

        var wakeAt = executor.Advance(Ms(0), launcher);

        Assert.Equal([1, 2], launcher.Launched.Select(launch => launch.User));
        Assert.Equal(Ms(0), wakeAt);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_stopped_executor_launches_nothing_and_finishes_with_its_last_iteration(bool isRate)
    {
        IExecutor executor = isRate ? Arrivals(perSecond: 1, maxInFlight: 9) : Users(SimulatedLoad.Users(1, 10));
        executor.Advance(Ms(0), launcher);

        executor.Stop(Ms(500));
        executor.Advance(Ms(1500), launcher);
        Assert.False(executor.IsFinished);

        executor.EndIteration(1, Ms(1600), TimeSpan.Zero);
        executor.Advance(Ms(1600), launcher);
        Assert.True(executor.IsFinished);
        Assert.Single(launcher.Launched);
    }

    private static TimeSpan Ms(int milliseconds) => TimeSpan.FromMilliseconds(milliseconds);

    private static ArrivalRateExecutor Arrivals(double perSecond, int maxInFlight) =>
        new(SimulatedLoad.Rate(perSecond, 10) with { MaxInFlight = maxInFlight }, maxInFlight, new Random(1));

    private static VirtualUserExecutor Users(LoadShape load) => new(load, new UserSchedule(load));

    private sealed class Launcher : IIterationLauncher
    {
        public List<(int User, TimeSpan? Due)> Launched { get; } = [];

        public int Dropped { get; private set; }

        public Action<int> OnLaunch { get; set; }

        public bool OwesTurn => false;

        public bool TryLaunch(int user, TimeSpan? due)
        {
            Launched.Add((user, due));
            OnLaunch?.Invoke(user);
            return true;
        }

        public void Drop() => Dropped++;
    }
}
