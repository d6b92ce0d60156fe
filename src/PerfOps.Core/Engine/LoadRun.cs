using PerfOps.Engine.Recording;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Engine;

/// <summary>One run of one or more loads side by side. Its clock starts when it is made.</summary>
internal sealed class LoadRun : ILiveRun, IDisposable
{
    private readonly StopSignal stop = new();
    private readonly List<(LoadGroup Group, ILoadModel Model)> loads = [];
    private readonly DateTimeOffset startedAt;
    private readonly Recorder recorder;
    private readonly IReadOnlyList<IRunResource> rigs;

    public LoadRun(
        IReadOnlyList<LoadGroup> groups,
        VirtualUserPool userPool,
        IScheduler scheduler,
        RunSettings settings
    )
    {
        startedAt = scheduler.Time.GetUtcNow();
        Clock = new RunClock(scheduler.Time);
        recorder = new Recorder(groups, userPool, Clock, stop) { MaxFailures = settings.MaxFailures };
        userPool.StopLoad = stop.Close;
        var parts = new RunContext(userPool, recorder, Clock, scheduler, stop, settings.IsWarmUp);
        foreach (var group in groups)
        {
            var seed = SeededRandom.Derive(
                settings.Seed,
                (settings.IsWarmUp ? ~loads.Count : loads.Count) ^ (group.Load.Segment.Index << 12)
            );
            var runner = new IterationRunner(group, parts, seed);
            loads.Add(
                (
                    group,
                    group.OwnModel is { } own ? own(group, parts, seed)
                    : group.Scenarios.Count == 0 ? new IdleModel(group.Load, parts)
                    : group.Load.Model == LoadModel.Open
                        ? new OpenModel(group, runner, parts, new SeededRandom(seed, stream: 0))
                    : new ClosedModel(group.Load, runner, parts)
                )
            );
        }

        rigs = settings.Rigs;
        foreach (var resource in rigs)
        {
            resource.BeginLoad(parts);
        }
    }

    public RunClock Clock { get; }

    public LoadShape Load => loads.Select(load => load.Group.Load).MaxBy(load => load.Duration)!;

    public TimeSpan End => loads.Max(load => load.Model.End);

    public long? WantedSoFar => Sum(load => load.Model.WantedBefore(Earlier(Clock.Now, load.Model.End)));

    public LiveCounters Live() => recorder.Live();

    public Run SoFar(IReadOnlySet<string> histograms) => recorder.SeriesSoFar(histograms);

    public Run Snapshot() => Assemble(Earlier(Clock.Now, End));

    public void Abort(string reason) => stop.Abort(reason);

    public async Task<Run> RunAsync()
    {
        await Task.WhenAll(loads.Select(load => load.Model.RunAsync()));
        await Task.WhenAll(rigs.Select(resource => resource.DrainAsync()));

        var run = Assemble(End);
        run = LoadWarnings.AddTo(
            run,
            [.. loads.Where(load => load.Group.Scenarios.Count > 0).Select(load => load.Group.Load)],
            recorder.FullAt
        );
        return rigs.Aggregate(run, (done, resource) => resource.AddTo(done));
    }

    public void Dispose() => stop.Dispose();

    private static TimeSpan Earlier(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private Run Assemble(TimeSpan end)
    {
        var run = recorder.Build(end);
        var seconds = loads.ToDictionary(
            load => load.Group,
            load => recorder.Seconds(load.Group, Earlier(end, load.Model.End))
        );
        SeriesData WithOwnSeconds(SeriesData series) =>
            loads.Count == 1
                ? series
                : series with
                {
                    Seconds = seconds
                        .Where(pair =>
                            pair.Key.Scenarios.Any(scenario =>
                                scenario.Name == series.Name
                                || scenario.Measured.Any(step => step.Series == series.Name)
                            )
                        )
                        .Max(pair => pair.Value),
                };

        return run with
        {
            StartedAt = startedAt,
            Seconds = seconds.Values.Max(),
            AbortReason = stop.Reason,
            Iterations = run.Iterations! with
            {
                Wanted = Sum(load => load.Model.WantedInAll(Earlier(end, load.Model.End))),
                MeanUsers = MeanUsers(TimeSpan.Zero, end),
            },
            Series = [.. run.Series.Select(WithOwnSeconds)],
            Journeys = run.Journeys?.Select(WithOwnSeconds).ToList(),
            Timeline = [.. run.Timeline.Select(WithWantedLoad)],
        };
    }

    private long? Sum(Func<(LoadGroup Group, ILoadModel Model), long?> read) =>
        loads.Aggregate((long?)0, (sum, load) => sum + read(load));

    private double? MeanUsers(TimeSpan from, TimeSpan to) =>
        loads.Exists(load => load.Group.Load.Model == LoadModel.Open)
            ? null
            : loads.Sum(load =>
                to <= from
                    ? 0
                    : (
                        load.Group.Load.AreaUntil(Earlier(to, load.Model.End))
                        - load.Group.Load.AreaUntil(Earlier(from, load.Model.End))
                    )
                        / (to - from).TotalSeconds
                        * load.Group.Load.Segment.SizeOf((long)Math.Ceiling(load.Group.Load.Peak))
                        / Math.Ceiling(load.Group.Load.Peak)
            );

    private TimeSlice WithWantedLoad(TimeSlice slice)
    {
        var from = Earlier(TimeSpan.FromSeconds(slice.Start), End);
        var to = Earlier(TimeSpan.FromSeconds(slice.Start + slice.Seconds), End);
        return slice with
        {
            Wanted = Sum(load =>
                load.Model.WantedBefore(Earlier(to, load.Model.End))
                - load.Model.WantedBefore(Earlier(from, load.Model.End))
            ),
            Users = MeanUsers(from, to) is { } users ? Math.Round(users, 3) : null,
        };
    }
}
