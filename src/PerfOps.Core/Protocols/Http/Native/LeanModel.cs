using PerfOps.Engine;
using PerfOps.Engine.Executors;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Protocols.Http.Native;

/// <summary>Either model of load on the lean path, shared out among event loops as it would be among hosts.</summary>
internal sealed class LeanModel(NativeTarget target, LoadGroup group, RunContext run, long seed) : ILoadModel
{
    private const int UsersPerLoop = 16;
    private const int ArrivalsPerLoop = 10_000;

    private readonly LoadShape load = group.Load;
    private readonly List<Driver> drivers =
    [
        .. Split(group.Load)
            .Select(
                Driver (part, index) =>
                    part.Model == LoadModel.Open
                        ? new ArrivalDriver(part, group.Scenarios[0], run, new SeededRandom(seed, index))
                        : new UserDriver(part)
            ),
    ];

    // Users are at work until their last reply, so their end is known only when every loop has drained.
    private TimeSpan endOfUsers = TimeSpan.MaxValue;

    public TimeSpan End => Durations.Min(drivers.Max(driver => driver.End), endOfUsers);

    public long? WantedBefore(TimeSpan moment) =>
        load.Model == LoadModel.Open
            ? new ArrivalSchedule(load).DueBefore(moment)
            : new UserSchedule(load).WantedBefore(moment);

    public long? WantedInAll(TimeSpan end) =>
        load.Arrivals == Arrivals.Even ? WantedBefore(end) : drivers.Sum(driver => driver.Begun);

    public async Task RunAsync()
    {
        var drained = (await Task.WhenAll(drivers.Select(StartLoop))).Max();
        if (load.Model == LoadModel.Closed)
        {
            var schedule = new UserSchedule(load);
            var isCountDone = drivers.Sum(driver => driver.Begun) == schedule.Iterations;
            endOfUsers =
                isCountDone && !run.Stop.Closing.IsCancellationRequested
                    ? schedule.EndOfCount(drivers.Max(driver => driver.LastStart), drained)
                    : drained;
        }
    }

    private static IEnumerable<LoadShape> Split(LoadShape load)
    {
        var segment = load.Segment;
        var own = load.Peak / load.Segment.Count;
        var wanted =
            load.Model == LoadModel.Open
                ? Math.Min(own / ArrivalsPerLoop, segment.SizeOf(load.MaxInFlight))
                : own / UsersPerLoop;
        var loops = (int)Math.Clamp(wanted, 1, Environment.ProcessorCount);
        return Enumerable
            .Range(0, loops)
            .Select(index =>
                load with
                {
                    Segment = new ExecutionSegment((int)segment.GlobalIndex(index), segment.Count * loops),
                }
            );
    }

    /// <returns>When the loop's last request ended.</returns>
    private Task<TimeSpan> StartLoop(Driver driver) =>
        Task.Factory.StartNew(
            () =>
            {
                using var loop = new EventLoop(target, group.Scenarios[0], driver, run);
                loop.Run();
                return run.Clock.Now;
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default
        );
}
