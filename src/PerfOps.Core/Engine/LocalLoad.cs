using PerfOps.Engine.Recording;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Engine;

/// <summary>One run of one or more loads side by side. Its clock starts when it is made.</summary>
internal sealed class LocalLoad : ILiveLoad, IDisposable
{
    private readonly StopSignal stop = new();
    private readonly List<GroupExecutors> loads = [];
    private readonly DateTimeOffset startedAt;
    private readonly Recorder recorder;
    private readonly UntimedStepWarnings untimed;
    private readonly IReadOnlyList<ISessionResource> resources;

    public LocalLoad(
        IReadOnlyList<LoadGroup> groups,
        VirtualUserPool userPool,
        IScheduler scheduler,
        LoadSettings settings
    )
    {
        startedAt = scheduler.Time.GetUtcNow();
        Clock = new RunClock(scheduler.Time);
        recorder = new Recorder(groups, userPool, Clock, stop, settings.Caps) { Log = settings.Log };
        untimed = userPool.UntimedWarnings;
        userPool.StopLoad = stop.Close;
        userPool.StopScenario = stop.CloseScenario;
        var context = new LoadContext(userPool, recorder, Clock, scheduler, stop, settings.IsWarmUp);
        Throttle = context.Throttle;
        foreach (var (index, group) in groups.Index())
        {
            loads.Add(new GroupExecutors(group, settings.Driver, context, SeedOf(group, index, settings)));
        }

        resources = settings.Resources;
        foreach (var resource in resources)
        {
            resource.BeginLoad(context);
        }
    }

    public RunClock Clock { get; }

    public Throttle Throttle { get; }

    public LoadShape Load => loads.MaxBy(load => load.Shape.Duration)!.Shape;

    public TimeSpan End => loads.Max(load => load.End);

    public long? WantedSoFar => SumOverLoads(load => load.WantedBefore(Clock.Now));

    public LiveCounters Live() => resources.Aggregate(recorder.Live(), (live, resource) => resource.AddTo(live));

    public Run SoFar(IReadOnlySet<string> histograms) => recorder.SeriesSoFar(histograms);

    public Run Snapshot() => Assemble(Durations.Min(Clock.Now, End));

    public void Abort(string reason) => stop.Abort(reason);

    /// <summary>Passes on an abort of the whole test, until the registration is disposed.</summary>
    public CancellationTokenRegistration AbortWith(StopSignal test) => test.Aborted.Register(() => Abort(test.Reason!));

    public async Task<Run> RunAsync()
    {
        await Task.WhenAll(loads.Select(load => load.RunAsync()));
        await Task.WhenAll(resources.Select(resource => resource.DrainAsync()));
        var shapes = loads.Where(load => load.HasScenarios).Select(load => load.Shape).ToList();
        var run = LoadWarnings.AddTo(Assemble(End), shapes, loads.Max(load => load.ReachedInFlightLimit));
        foreach (var resource in resources)
        {
            run = resource.AddTo(run);
        }

        return run with
        {
            Warnings = [.. run.Warnings, .. untimed.Take()],
        };
    }

    public void Dispose()
    {
        stop.Dispose();
        loads.ForEach(load => load.Group.Replay?.Dispose());
    }

    // Each load of each host draws from a random stream of its own, and so does its warm-up.
    private static long SeedOf(LoadGroup group, int index, LoadSettings settings)
    {
        var stream = settings.IsWarmUp ? ~index : index;
        return SeededRandom.Derive(settings.Seed, stream ^ (group.Load.Segment.Index << 12));
    }

    private Run Assemble(TimeSpan end)
    {
        var run = recorder.Build(end);
        var seconds = loads.ToDictionary(load => load, load => SecondsOf(load, end));
        return run with
        {
            StartedAt = startedAt,
            Seconds = seconds.Values.Max(),
            AbortReason = stop.Reason,
            Iterations = run.Iterations! with
            {
                Wanted = SumOverLoads(load => load.WantedInAll(end)),
                MeanUsers = MeanUsers(TimeSpan.Zero, end),
            },
            Series = [.. run.Series.Select(series => WithOwnSeconds(series, seconds))],
            Journeys = run.Journeys?.Select(series => WithOwnSeconds(series, seconds)).ToList(),
            Timeline = [.. run.Timeline.Select(WithWantedLoad)],
        };
    }

    private double SecondsOf(GroupExecutors load, TimeSpan end) =>
        recorder.ThroughputSeconds(load.Group, Durations.Min(end, load.End), load.ReachedInFlightLimit is not null);

    // Loads of different lengths each divide their series' counts by their own time.
    private SeriesData WithOwnSeconds(SeriesData series, Dictionary<GroupExecutors, double> seconds)
    {
        if (loads.Count == 1)
        {
            return series;
        }

        return series with
        {
            Seconds = loads.Where(load => load.Records(series.Name)).Max(load => seconds[load]),
        };
    }

    /// <summary>Null when the figure is unknown for any load.</summary>
    private long? SumOverLoads(Func<GroupExecutors, long?> read) =>
        loads.Aggregate((long?)0, (sum, load) => sum + read(load));

    private double? MeanUsers(TimeSpan from, TimeSpan to)
    {
        var hasRate = loads.Exists(load => load.Shape.Model == LoadModel.Open);
        return hasRate ? null : loads.Sum(load => load.MeanUsers(from, to));
    }

    private TimeSlice WithWantedLoad(TimeSlice slice)
    {
        var from = Durations.Min(TimeSpan.FromSeconds(slice.Start), End);
        var to = Durations.Min(TimeSpan.FromSeconds(slice.Start + slice.Seconds), End);
        return slice with
        {
            Wanted = SumOverLoads(load => load.WantedBefore(to) - load.WantedBefore(from)),
            Users = MeanUsers(from, to) is { } users ? Math.Round(users, 3) : null,
        };
    }
}
