using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Cluster;

/// <summary>One run on several hosts, seen as one from their latest reports.</summary>
internal sealed class SpreadRun(Plan plan, TimeProvider time) : ILiveRun, IDisposable
{
    private readonly StopSignal stop = new();

    public List<Member> Members { get; set; } = [];

    public RunClock Clock { get; private set; } = new(time);

    public bool HasBegun { get; private set; }

    public string? Reason => stop.Reason;

    public CancellationToken Aborted => stop.Aborted;

    public LoadShape Load => plan.Groups.Select(group => group.Load).MaxBy(load => load.Duration)!;

    public TimeSpan End => Load.Duration;

    public long? WantedSoFar =>
        Figures.All(run => run.Iterations?.Wanted is null) ? null : Figures.Sum(run => run.Iterations?.Wanted);

    private IEnumerable<Run> Figures => Members.Select(member => member.Latest.Figures).OfType<Run>();

    public void Begin() => (Clock, HasBegun) = (new RunClock(time), true);

    public void Abort(string reason) => stop.Abort(reason);

    /// <summary>The others would go on at a lower load, which must not pass for the whole.</summary>
    public void LookForTrouble()
    {
        foreach (var member in Members)
        {
            if ((member.Loss ?? member.Latest.Refusal ?? member.Latest.Figures?.AbortReason) is { } problem)
            {
                Abort(plan.Secrets.Redact($"{member.Name}: {problem}"));
            }
        }

        if (Members.Sum(member => member.Latest.Live?.Errors) >= plan.MaxFailures)
        {
            Abort($"It reached its cap of {Results.Figures.Plural(plan.MaxFailures!.Value, "failure")}.");
        }
    }

    public LiveFigures Live()
    {
        var slices = Members.Select(member => member.Latest.Live?.Latest).OfType<TimeSlice>().ToList();
        return new LiveFigures(
            Figures.Sum(run => run.Iterations?.Started ?? 0),
            Figures.SelectMany(run => run.Series).Sum(series => series.Counts?.Errors ?? 0),
            slices.Count == 0 ? null : RunMerger.Sum(slices, slices[0].Start, slices.Max(slice => slice.Seconds))
        );
    }

    public Run SoFar(IReadOnlySet<string> histograms) => Snapshot();

    public Run Snapshot()
    {
        var reports = Members.Select(member => (Member: member, member.Latest.Figures)).ToList();
        List<(HostFigures, Run)> parts =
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
                    .Select(host => host with { Problem = host.Problem == Reason ? null : host.Problem }),
            ],
            Warnings = Reason is null ? merged.Warnings : [],
        };
        return plan.Queue is null ? merged : Pairs.Settle(merged, parts.ConvertAll(part => part.Item2), plan);
    }

    public void Dispose() => stop.Dispose();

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
