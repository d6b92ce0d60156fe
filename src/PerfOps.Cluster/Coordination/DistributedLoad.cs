using PerfOps.Engine;
using PerfOps.Engine.Recording;
using PerfOps.Engine.Timing;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Cluster.Coordination;

/// <summary>One run on several hosts, seen as one from their latest reports.</summary>
internal sealed class DistributedLoad(Plan plan, TimeProvider time) : ILiveLoad, IDisposable
{
    private readonly StopSignal stop = new();

    public List<WorkerHandle> Members { get; set; } = [];

    public RunClock Clock { get; private set; } = new(time);

    public bool HasBegun { get; private set; }

    public string? Reason => stop.Reason;

    public CancellationToken Aborted => stop.Aborted;

    public LoadShape Load => plan.Groups.Select(group => group.Load).MaxBy(load => load.Duration)!;

    public TimeSpan End => Load.Duration;

    public long? WantedSoFar =>
        Figures.All(run => run.Iterations?.Wanted is null) ? null : Figures.Sum(run => run.Iterations?.Wanted);

    private IEnumerable<Run> Figures => Members.Select(worker => worker.Latest.Figures).OfType<Run>();

    public void Begin()
    {
        Clock = new RunClock(time);
        HasBegun = true;
    }

    public void Abort(string reason) => stop.Abort(reason);

    /// <summary>The others would go on at a lower load, which must not pass for the whole.</summary>
    public void LookForTrouble()
    {
        foreach (var worker in Members)
        {
            var loss = worker.Loss is { } cause
                ? $"{cause} Its share, {worker.Share}, is missing from then on, and its own tear-down may not have run."
                : null;
            if ((loss ?? worker.Latest.Refusal ?? worker.Latest.Figures?.AbortReason) is { } problem)
            {
                Abort(plan.Secrets.RedactMessage($"{worker.Name}: {problem}"));
            }
        }

        if (Members.Sum(worker => worker.Latest.Live?.Errors) >= plan.MaxFailures)
        {
            Abort($"It reached its cap of {NumberFormat.Plural(plan.MaxFailures!.Value, "failure")}.");
        }

        foreach (var scenario in plan.Scenarios.Where(one => FailuresOf(one) >= one.MaxFailures))
        {
            Abort(
                $"'{scenario.Name}' reached its cap of {NumberFormat.Plural(scenario.MaxFailures!.Value, "failure")}."
            );
        }
    }

    public LiveCounters Live()
    {
        var slices = Members.Select(worker => worker.Latest.Live?.Latest).OfType<TimeSlice>().ToList();
        var waiting = Members
            .SelectMany(worker => worker.Latest.Live?.Waiting?.AsEnumerable() ?? [])
            .GroupBy(series => series.Key, series => series.Value)
            .ToDictionary(series => series.Key, series => Distribution.Merge(series)!);
        return new LiveCounters(
            Figures.Sum(run => run.Iterations?.Started ?? 0),
            Figures.SelectMany(run => run.Series).Sum(series => series.Counts?.Errors ?? 0),
            slices.Count == 0 ? null : RunMerger.Sum(slices, slices[0].Start, slices.Max(slice => slice.Seconds))
        )
        {
            Waiting = waiting.Count > 0 ? waiting : null,
            Backlog = QueuedMessages(live => live.Backlog),
            Depth = QueuedMessages(live => live.Depth),
        };
    }

    public Run SoFar(IReadOnlySet<string> histograms) => Snapshot();

    public Run Snapshot()
    {
        var reports = Members.Select(worker => (Member: worker, worker.Latest.Figures)).ToList();
        List<(HostTotals, Run)> parts =
        [
            .. reports
                .Where(one => one.Figures is not null)
                .Select(one =>
                    (one.Member.Describe(), one.Figures! with { StartedAt = one.Figures.StartedAt - one.Member.Offset })
                ),
        ];
        var merged = parts.Count > 0 ? RunMerger.Merge(parts) : Nothing();
        merged = merged with
        {
            AbortReason = Reason,
            Hosts =
            [
                .. (merged.Hosts ?? [])
                    .Concat(reports.Where(one => one.Figures is null).Select(one => one.Member.Describe()))
                    .Select(host =>
                        host with
                        {
                            Problem =
                                host.Problem is not { } problem || problem == Reason
                                    ? null
                                    : plan.Secrets.RedactMessage(problem),
                        }
                    ),
            ],
            Warnings = Reason is null ? merged.Warnings : [],
        };
        return plan.Queue is null
            ? merged
            : MessageReconciler.Settle(merged, parts.ConvertAll(part => part.Item2), plan);
    }

    public void Dispose() => stop.Dispose();

    // Hosts that publish and consume have queues of their own, and otherwise all look at the same ones.
    private long? QueuedMessages(Func<LiveCounters, long?> read)
    {
        var counts = Members.Select(worker => worker.Latest.Live).OfType<LiveCounters>().Select(read).ToList();
        var areApart =
            plan.Scenarios.Count > 0 && plan.Queue?.OtherSeries.Contains(MessageCounts.ConsumeSeries) == true;
        return areApart && counts.Exists(count => count is not null) ? counts.Sum() : counts.Max();
    }

    private long FailuresOf(Scenario scenario)
    {
        var own = scenario.Measured.Select(scenario.SeriesName).ToHashSet();
        return Figures
            .SelectMany(run => run.Series)
            .Where(series => own.Contains(series.Name))
            .Sum(series => series.Counts?.Failed ?? 0);
    }

    private Run Nothing() =>
        new()
        {
            Environment = new RunEnvironment(),
            Iterations = new IterationCounts(0, 0, 0, 0),
            Series =
            [
                .. plan
                    .Series.Select(one => one.Name)
                    .Distinct()
                    .Select(name => new SeriesData { Name = name, Counts = new RequestCounts(0, 0, 0, 0) }),
            ],
            Timeline = [],
            Warnings = [],
        };
}
