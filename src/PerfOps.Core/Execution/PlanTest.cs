using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Monitoring.Live;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Thresholds;

namespace PerfOps.Execution;

/// <summary>Runs a plan from the wait for its target to its last repeat, and judges its thresholds.</summary>
internal sealed class PlanTest(Plan plan, RunServices services) : ITest
{
    private readonly RunServices services = services.WithServiceOf(plan);
    private readonly StopSignal stop = new();
    private readonly long firstSeed = plan.Seed ?? Random.Shared.Next();
    private readonly FeedPositions feeds = new();

    private volatile Func<RunProgress> readProgress = () => new RunProgress("starting");
    private volatile RunSession? session;
    private volatile Run[] finishedRuns = [];

    private int startedRuns;

    /// <summary>Asks for runs beyond the plan's own; null for none.</summary>
    public IRepeatPolicy? Repeats { get; init; }

    /// <summary>Says which shard its runs are; null when they are the whole load.</summary>
    public ShardMark? Shard { get; init; }

    public RunProgress Progress => readProgress();

    public PerfResult? Finished => finishedRuns is [_, ..] runs ? new PerfResult(plan.Name, runs) : null;

    public PerfResult? Checkpoint()
    {
        var runs = finishedRuns.ToList();
        if (session?.Snapshot() is { } current)
        {
            runs.RemoveAll(run => run.Id == current.Id);
            runs.Add(current);
        }

        if (runs.Count == 0)
        {
            return null;
        }

        runs[^1] = runs[^1] with { AbortReason = PerfResult.CheckpointReason };
        return Judge(runs);
    }

    public void Stop(string reason) => stop.Abort(reason);

    public async Task<PerfResult> RunAsync(Action<PerfResult> beforeTearDown)
    {
        while (NeedsAnotherRun())
        {
            var index = finishedRuns.Length;
            var run = await RunOnce(
                plan,
                progress => OfRepeat(progress, index),
                partial => beforeTearDown(Judge([.. finishedRuns, partial]))
            );
            finishedRuns = [.. finishedRuns, index < plan.Repeat ? run : run with { IsExtra = true }];
        }

        return Judge([.. finishedRuns]);
    }

    /// <summary>One run with its own connections, set-up and warm-up, so that it is independent evidence.</summary>
    /// <param name="variant">The plan, perhaps with another load.</param>
    /// <param name="label">Turns the run's progress into that of the whole test.</param>
    public async Task<Run> RunOnce(Plan variant, Func<RunProgress, RunProgress> label, Action<Run> beforeTearDown)
    {
        // A target that is already running is waited for once, before the first run.
        variant = startedRuns == 0 || variant.Service is not null ? variant : variant with { WaitFor = null };

        // A service does the same work in every run, so only the first is explained.
        variant = startedRuns == 0 ? variant : variant with { Diagnosis = new() };
        using var opened = new RunSession(variant, services, feeds, firstSeed + startedRuns, stop);
        startedRuns++;
        session = opened;
        readProgress = () => label(opened.Progress);
        return await opened.RunAsync(beforeTearDown);
    }

    public void Dispose() => stop.Dispose();

    private RunProgress OfRepeat(RunProgress progress, int index)
    {
        var runCount = Math.Max(plan.Repeat, index + 1);
        return progress with
        {
            Phase = runCount > 1 ? $"run {index + 1}/{runCount}, {progress.Phase}" : progress.Phase,
            Share = (index + progress.Share) / runCount,
        };
    }

    private bool NeedsAnotherRun()
    {
        if (finishedRuns.Any(run => run.AbortReason is not null))
        {
            return false;
        }

        if (finishedRuns.Length < plan.Repeat)
        {
            return true;
        }

        return stop.Reason is null && Repeats is not null && Repeats.WantsAnotherRun(Judge([.. finishedRuns]));
    }

    private PerfResult Judge(List<Run> runs)
    {
        if (Shard is { } shard)
        {
            runs = runs.ConvertAll(run =>
                run with
                {
                    Shard = shard,
                    Warnings = [.. run.Warnings, new ResultReason.UnmergedShard(shard).Text],
                }
            );
        }

        // A shard's figures are judged once they are merged with the others'.
        var result = new PerfResult(plan.Name, runs, ProfileLimitsFor(runs)).With([], warnings: plan.Warnings);
        return RuleEvaluator.ApplyLeniently(result, Shard is null ? plan.Rules : []);
    }

    // Parameters may have flattened a profile's spike, and with it the answers that some of its limits are about.
    private ProfileLimits? ProfileLimitsFor(List<Run> runs)
    {
        if (plan.Profile?.Limits is not { } limits)
        {
            return null;
        }

        var total = SeriesSummary.Total(runs);
        bool HasData(Metric metric) => !metric.IsOfRun || total.Value(metric) is not null;

        return limits with
        {
            Rules = [.. limits.Rules.Where(rule => HasData(RuleParser.Parse(rule).Metric))],
        };
    }
}
