using PerfOps.Gates;
using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Running;

/// <summary>Runs a plan from the wait for its target to its last repeat, and judges its thresholds.</summary>
internal sealed class PlanRunner(Plan plan, TestHost host) : ITest
{
    private readonly StopSignal stop = new();
    private readonly long firstSeed = plan.Seed ?? Random.Shared.Next();
    private readonly Dictionary<string, FeedCursor> feeds = FeedCursor.Of(plan);

    private volatile Func<RunProgress> progress = () => new RunProgress("starting");
    private Task<string?>? arrival;
    private int runs;

    public RunProgress Progress => progress();

    public bool IsStopped => stop.Reason is not null;

    public void Stop(string reason) => stop.Abort(reason);

    public async Task<PerfResult> RunAsync(Action<PerfResult> beforeTearDown)
    {
        var done = new List<Run>();
        while (done.Count < plan.Repeat && done.TrueForAll(run => run.AbortReason is null))
        {
            var index = done.Count;
            done.Add(
                await RunOnce(
                    plan,
                    now =>
                        now with
                        {
                            Phase = plan.Repeat > 1 ? $"run {index + 1}/{plan.Repeat}, {now.Phase}" : now.Phase,
                            Share = (index + now.Share) / plan.Repeat,
                        },
                    partial => beforeTearDown(Judge([.. done, partial]))
                )
            );
        }

        return Judge(done);
    }

    /// <summary>One run with its own connections, set-up and warm-up, so that it is independent evidence.</summary>
    /// <param name="variant">The plan, perhaps with another load.</param>
    public async Task<Run> RunOnce(Plan variant, Func<RunProgress, RunProgress> label, Action<Run> beforeTearDown)
    {
        var notReady = await (
            arrival ??= Readiness.ArriveAsync(
                plan,
                host,
                phase => progress = () => new RunProgress(phase),
                stop.Aborted
            )
        );
        if (notReady is null && host.Scripts is { } scripts)
        {
            await scripts.PrepareAsync(variant.ScriptsAtOnce, stop.Aborted);
        }

        var seed = firstSeed + runs++;
        using var bench = new Workbench(variant, host, feeds, seed);
        Run run;
        List<string> problems;
        try
        {
            run = await new SingleRun(variant, host, bench, seed, stop, read =>
                progress = () => label(read())
            ).RunAsync(stop.Reason ?? notReady);
            if (IsStopped && bench.HasTearDown)
            {
                beforeTearDown(run);
            }
        }
        finally
        {
            progress = () => label(new RunProgress("tearing down", Share: 1));
            problems = await bench.TearDownAsync();
        }

        return run with
        {
            Warnings = [.. run.Warnings, .. problems],
        };
    }

    public void Dispose() => stop.Dispose();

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
        return RuleJudge.ApplyLeniently(result, plan.Thresholds.Select(threshold => threshold.Rule.Text));
    }
}
