using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Load;

internal sealed record RunSettings(long Seed, bool IsWarmUp = false, long? MaxFailures = null)
{
    public IReadOnlyList<IRig> Rigs { get; init; } = [];
}

/// <summary>One run of one or more loads side by side. Its clock starts when it is made.</summary>
internal sealed class LoadRun : ILiveRun, IDisposable
{
    private readonly StopSignal stop = new();
    private readonly List<(LoadGroup Group, ILoadModel Model)> loads = [];
    private readonly DateTimeOffset startedAt;
    private readonly Recorder recorder;
    private readonly IReadOnlyList<IRig> rigs;

    public LoadRun(IReadOnlyList<LoadGroup> groups, Crowd crowd, IScheduler scheduler, RunSettings settings)
    {
        startedAt = scheduler.Time.GetUtcNow();
        Clock = new RunClock(scheduler.Time);
        recorder = new Recorder(groups, crowd, Clock, stop) { MaxFailures = settings.MaxFailures };
        crowd.Close = stop.Close;
        var parts = new RunParts(crowd, recorder, Clock, scheduler, stop, settings.IsWarmUp);
        foreach (var group in groups)
        {
            var seed = SeededRandom.Derive(
                settings.Seed,
                (settings.IsWarmUp ? ~loads.Count : loads.Count) ^ (group.Load.Share.Index << 12)
            );
            var runner = new JourneyRunner(group, parts, seed);
            loads.Add(
                (
                    group,
                    group.OwnModel is { } own ? own(group, parts, seed)
                    : group.Journeys.Count == 0 ? new IdleModel(group.Load, parts)
                    : group.Load.Model == LoadModel.Open
                        ? new OpenModel(group, runner, parts, new SeededRandom(seed, stream: 0))
                    : new ClosedModel(group.Load, runner, parts)
                )
            );
        }

        rigs = settings.Rigs;
        foreach (var rig in rigs)
        {
            rig.Attach(parts);
        }
    }

    public RunClock Clock { get; }

    public LoadShape Load => loads.Select(load => load.Group.Load).MaxBy(load => load.Duration)!;

    public TimeSpan End => loads.Max(load => load.Model.End);

    public long? WantedSoFar => Sum(load => load.Model.WantedBefore(Earlier(Clock.Now, load.Model.End)));

    public LiveFigures Live() => recorder.Live();

    public Run SoFar(IReadOnlySet<string> histograms) => recorder.SeriesSoFar(histograms);

    public Run Snapshot() => Assemble(Earlier(Clock.Now, End));

    public void Abort(string reason) => stop.Abort(reason);

    public async Task<Run> RunAsync()
    {
        await Task.WhenAll(loads.Select(load => load.Model.RunAsync()));
        await Task.WhenAll(rigs.Select(rig => rig.DrainAsync()));

        var run = Assemble(End);
        run = LoadWarnings.AddTo(
            run,
            [.. loads.Where(load => load.Group.Journeys.Count > 0).Select(load => load.Group.Load)],
            recorder.FullAt
        );
        return rigs.Aggregate(run, (done, rig) => rig.AddTo(done));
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
                            pair.Key.Journeys.Any(journey =>
                                journey.Name == series.Name || journey.Measured.Any(step => step.Series == series.Name)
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
                        * load.Group.Load.Share.Of((long)Math.Ceiling(load.Group.Load.Peak))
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
