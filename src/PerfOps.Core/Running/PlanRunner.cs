using PerfOps.Gates;
using PerfOps.Http;
using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Running;

/// <summary>Runs a plan from the wait for its target to its last repeat, and judges its thresholds.</summary>
internal sealed class PlanRunner(Plan plan, RunEnvironment environment, IScheduler scheduler, Random random) : IDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly Workload workload = Fingerprints.OfWorkload(plan);
    private string? stopReason;
    private volatile Func<RunProgress> progress = () => new RunProgress("starting");

    /// <summary>May be read from any thread.</summary>
    public RunProgress Progress => progress();

    /// <summary>Ends the test early, from any thread. <see cref="RunAsync"/> then returns an aborted result.</summary>
    public void Stop(string reason)
    {
        Interlocked.CompareExchange(ref stopReason, reason, null);
        stop.Cancel();
    }

    public async Task<PerfResult> RunAsync()
    {
        string? notReady = null;
        if (plan.WaitFor is { } probe)
        {
            progress = () => new RunProgress($"waiting for '{probe.Name}'");
            notReady = await Readiness.WaitAsync(plan, probe, scheduler.Time, stop.Token);
        }

        await Rehearsal.Done;
        var runs = new List<Run>();
        while (runs.Count < plan.Repeat && runs.TrueForAll(run => run.AbortReason is null))
        {
            runs.Add(await RunOnce(runs.Count, stopReason ?? notReady));
        }

        return RuleJudge.Apply(new PerfResult(plan.Name, runs, plan.Profile?.Limits), plan.Thresholds);
    }

    public void Dispose() => stop.Dispose();

    // Each repeat has its own connections and its own warm-up, so that it is independent evidence.
    private async Task<Run> RunOnce(int index, string? reasonNotToStart)
    {
        using var transport = new HttpTransport(plan.HttpVersion, plan.SkipCertificateCheck);
        var journeys = Journeys(transport);
        var warmUp = plan.WarmUp > TimeSpan.Zero
            ? await Drive(plan.Load.WarmUp(plan.WarmUp), journeys, index, isWarmUp: true, reasonNotToStart)
            : null;
        var resentInWarmUp = transport.Resent;
        var run = await Drive(plan.Load, journeys, index, isWarmUp: false, warmUp?.AbortReason ?? reasonNotToStart);
        var warmUpCounts = warmUp is null ? null : SeriesSummary.Total([warmUp]).Counts;
        return run with
        {
            Id = Guid.NewGuid().ToString("N"),
            Environment = environment,
            Workload = workload,
            Iterations = run.Iterations! with { WarmUpRequests = warmUpCounts?.Count ?? 0 },
            Warnings = [.. run.Warnings, .. Warnings(run, warmUpCounts, transport.Resent - resentInWarmUp)],
        };
    }

    private async Task<Run> Drive(LoadShape load, List<Journey> journeys, int index, bool isWarmUp, string? reasonNotToStart)
    {
        using var run = new LoadRun(load, journeys, scheduler, random, plan.Secrets.Redact);
        using var link = stop.Token.Register(() => run.Abort(stopReason!));
        if (reasonNotToStart is not null)
        {
            run.Abort(reasonNotToStart);
        }

        progress = () =>
        {
            var now = RunProgress.Of(run, isWarmUp);
            var phase = plan.Repeat > 1 ? $"run {index + 1}/{plan.Repeat}, {now.Phase}" : now.Phase;
            return now with { Phase = phase, Share = (index + now.Share) / plan.Repeat };
        };
        return await run.RunAsync();
    }

    private List<Journey> Journeys(HttpTransport transport) =>
    [
        .. plan.Scenarios.Select(scenario => new Journey(
            scenario.Weight,
            [
                .. scenario.Steps.Select(step => new TimedStep(
                    scenario.SeriesName(step),
                    new HttpStep(step, transport),
                    step.Timeout,
                    step.ThinkTime,
                    Fingerprints.OfSeries(scenario, step))),
            ])),
    ];

    private static IEnumerable<string> Warnings(Run run, RequestCounts? warmUp, long resent)
    {
        if (run.AbortReason is not null)
        {
            yield break;
        }

        if (warmUp is { Failed: > 0 })
        {
            yield return $"{Figures.Plural(warmUp.Failed, "request")} failed during the warm-up, which no figure includes.";
        }

        if (resent > 0)
        {
            yield return $"The server closed a kept-alive connection without answering {Figures.Plural(resent, "time")}. "
                + "Requests without a body were then sent again, as a browser would, and count once.";
        }

        foreach (var series in run.Series.Where(series => series.Counts is { Count: 0 }))
        {
            yield return $"'{series.Name}' never ran: the load was too small, or a step before it always failed.";
        }
    }
}
