using PerfOps.Engine;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Monitoring.Live;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Thresholds;

namespace PerfOps.Execution;

/// <summary>Runs a plan from the wait for its target to its last repeat, and judges its thresholds.</summary>
/// <param name="earlierFeeds">To go on where another runner of the same plan left off.</param>
internal sealed class PlanRunner(Plan plan, RunServices services, Dictionary<string, FeedCursor>? earlierFeeds = null)
    : ITestRun
{
    private readonly StopSignal stop = new();
    private readonly long firstSeed = plan.Seed ?? Random.Shared.Next();
    private readonly Dictionary<string, FeedCursor> feeds = earlierFeeds ?? FeedCursor.Of(plan);

    private volatile Func<RunProgress> progress = () => new RunProgress("starting");
    private volatile RunMonitors? current;
    private volatile Run[] done = [];
    private Task<string?>? arrival;
    private int runs;

    /// <summary>Asks for runs beyond the plan's own; null for none.</summary>
    public IRepeatPolicy? Repeats { get; init; }

    public RunProgress Progress => progress();

    public bool IsStopped => stop.Reason is not null;

    /// <summary>The measured load of the latest run, once it has started.</summary>
    public ILiveRun? Live => current?.Live;

    public PerfResult? Checkpoint()
    {
        const string Reason = "This is a checkpoint: the process ended before the run did.";
        var whole = done;
        var monitors = current;
        return monitors?.Live?.Snapshot() is { Series.Count: > 0 } part && monitors.Labelled(part) is var run
                ? Judge([.. whole.Where(earlier => earlier.Id != run.Id), run with { AbortReason = Reason }])
            : whole is [.. var before, var last] ? Judge([.. before, last with { AbortReason = Reason }])
            : null;
    }

    public void Stop(string reason) => stop.Abort(reason);

    public async Task<PerfResult> RunAsync(Action<PerfResult> beforeTearDown)
    {
        while (NeedsAnotherRun())
        {
            var index = done.Length;
            var planned = Math.Max(plan.Repeat, index + 1);
            var run = await RunOnce(
                plan,
                now =>
                    now with
                    {
                        Phase = planned > 1 ? $"run {index + 1}/{planned}, {now.Phase}" : now.Phase,
                        Share = (index + now.Share) / planned,
                    },
                partial => beforeTearDown(Judge([.. done, partial]))
            );
            done = [.. done, index < plan.Repeat ? run : run with { IsExtra = true }];
        }

        return Judge([.. done]);
    }

    /// <summary>One run with its own connections, set-up and warm-up, so that it is independent evidence.</summary>
    /// <param name="variant">The plan, perhaps with another load.</param>
    public async Task<Run> RunOnce(Plan variant, Func<RunProgress, RunProgress> label, Action<Run> beforeTearDown)
    {
        var seed = firstSeed + runs++;
        void Show(Func<RunProgress> read) => progress = () => label(read());

        if (services.DistributedRunner is { } hosts)
        {
            using var afar = current = new RunMonitors(
                variant,
                services,
                new VirtualUserPool(services.Scheduler.Time, plan.Secrets.Redact),
                seed
            );
            if (await afar.CheckAsync(stop.Aborted) is { } blind)
            {
                stop.Abort(blind);
            }

            return await afar.FinishAsync(
                await hosts.RunAsync(
                    variant,
                    seed,
                    phase => Show(() => new RunProgress(phase)),
                    live => Show(afar.Follow(live)),
                    stop
                )
            );
        }

        var notReady = await (
            arrival ??= ReadinessCheck.ArriveAsync(
                plan,
                services,
                phase => progress = () => new RunProgress(phase),
                stop.Aborted
            )
        );
        if (notReady is null && services.Scripts is { } scripts)
        {
            await scripts.PrepareAsync(variant.ScriptsAtOnce, stop.Aborted);
        }

        using var resources = new RunResources(variant, services, feeds, seed);
        using var monitors = current = new RunMonitors(variant, services, resources.UserPool, seed);
        Run run;
        List<string> problems;
        try
        {
            run = await new SingleRun(variant, services, resources, monitors, seed, stop, Show).RunAsync(
                stop.Reason ?? notReady
            );
            if (IsStopped && resources.HasTearDown)
            {
                beforeTearDown(run);
            }
        }
        finally
        {
            progress = () => label(new RunProgress("tearing down", Share: 1));
            problems = await resources.TearDownAsync();
        }

        return run with
        {
            Warnings = [.. run.Warnings, .. problems],
        };
    }

    public void Dispose() => stop.Dispose();

    private bool NeedsAnotherRun()
    {
        if (done.Any(run => run.AbortReason is not null))
        {
            return false;
        }

        return done.Length < plan.Repeat || (!IsStopped && Repeats?.WantsAnotherRun(Judge([.. done])) == true);
    }

    private PerfResult Judge(List<Run> done)
    {
        // Parameters may have flattened a profile's spike, and with it the answers that some of its limits are about.
        var total = SeriesSummary.Total(done);
        var limits = plan.Profile?.Limits;
        limits = limits is null
            ? null
            : limits with
            {
                Rules =
                [
                    .. limits.Rules.Where(text =>
                        RuleParser.Parse(text).Metric is var metric
                        && (!metric.IsOfRun || total.Value(metric) is not null)
                    ),
                ],
            };
        var result = new PerfResult(plan.Name, done, limits).With([], warnings: plan.Warnings);
        return RuleEvaluator.ApplyLeniently(result, plan.Thresholds.Select(threshold => threshold.Rule.Text));
    }
}
