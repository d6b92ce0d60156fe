using PerfOps.Analysis;
using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Watching;

namespace PerfOps.Running;

/// <summary>One independent run of a plan, from its set-up to its answers.</summary>
/// <param name="show">Told how to read the progress, whenever the run enters another phase.</param>
internal sealed class SingleRun(
    Plan plan,
    TestHost host,
    Workbench bench,
    long seed,
    StopSignal stop,
    Action<Func<RunProgress>> show
)
{
    private static readonly TimeSpan LongestRecoveryCheck = TimeSpan.FromSeconds(10);

    private readonly LiveRules liveRules = new(plan.Thresholds);

    /// <param name="reasonNotToStart">Makes it an aborted run that sends nothing.</param>
    public async Task<Run> RunAsync(string? reasonNotToStart)
    {
        using var watcher = Watcher.For(plan, bench.Crowd, host.Scripts);
        show(() => new RunProgress("setting up"));
        reasonNotToStart ??= await bench.SetUpAsync(stop.Aborted);

        Run? warmUp = null;
        reasonNotToStart ??=
            plan.WarmUp > TimeSpan.Zero ? await watcher.CheckAsync(bench.Crowd.Time, stop.Aborted) : null;
        if (reasonNotToStart is null && plan.WarmUp > TimeSpan.Zero)
        {
            warmUp = await Drive(load => load.WarmUp(plan.WarmUp), "warm-up");
            reasonNotToStart = warmUp.AbortReason;
        }

        reasonNotToStart ??= await watcher.CheckAsync(bench.Crowd.Time, stop.Aborted);
        var resentBefore = bench.Transport.Resent;
        var run = RunAnalysis.AddTo(watcher.AddTo(await Drive(load => load, null, watcher, reasonNotToStart)), plan);
        var uncounted = warmUp is null ? null : SeriesSummary.Total([warmUp]).Counts;
        return await CheckRecovery(
            run with
            {
                Id = Guid.NewGuid().ToString("N"),
                Environment = host.Environment,
                Workload = Fingerprints.OfWorkload(plan),
                Seed = seed,
                Series = Described(run.Series, plan),
                Iterations = run.Iterations! with { WarmUpRequests = uncounted?.Count ?? 0 },
                Warnings = run.AbortReason is null
                    ?
                    [
                        .. run.Warnings,
                        .. liveRules.Warnings(run),
                        .. Warnings(run, uncounted, bench.Transport.Resent - resentBefore),
                    ]
                    : run.Warnings,
            }
        );
    }

    /// <summary>The series with the parameters of their scenarios.</summary>
    public static List<SeriesData> Described(IEnumerable<SeriesData> series, Plan plan)
    {
        var parameters = plan.Series.ToDictionary();
        return [.. series.Select(one => one with { Parameters = parameters[one.Name] })];
    }

    private static IEnumerable<string> Warnings(Run run, RequestCounts? warmUp, long resent)
    {
        if (warmUp is { Failed: > 0 })
        {
            yield return $"{Figures.Plural(warmUp.Failed, "request")} failed during the warm-up, which no figure includes.";
        }

        if (resent > 0)
        {
            yield return $"The server closed a kept-alive connection without answering {Figures.Plural(resent, "time")}. "
                + "Requests without a body were then sent again, as a browser would, and count once.";
        }

        foreach (var series in run.Series.Where(series => series.Counts is { Count: 0 } && run.Messages is null))
        {
            yield return $"'{series.Name}' never ran: the load was too small, or a step before it always failed.";
        }
    }

    // A stress test that ends at its peak cannot show a recovery, so a broken target gets its starting load again.
    private async Task<Run> CheckRecovery(Run run)
    {
        if (
            run.Answers is not { } answers
            || RunAnalysis.GoalOf(plan) != Goal.Stress
            || stop.Reason is not null
            || answers.Any(answer => answer.Name == AnswerMetrics.Recovered.Name)
        )
        {
            return run;
        }

        if (answers.All(answer => answer.Value is null))
        {
            return run with
            {
                Answers =
                [
                    .. answers,
                    new Answer(AnswerMetrics.Recovered.Name, Units.Count, "It had nothing to recover from.", 1),
                ],
            };
        }

        var seconds = Math.Clamp(run.Iterations!.Seconds / 2, 3, LongestRecoveryCheck.TotalSeconds);
        var calm = await Drive(load => load.WarmUp(TimeSpan.FromSeconds(seconds)), "checking recovery");
        var time = Recovery.Time(StressAnswers.Calm(run), calm.Timeline, fellAt: 0);
        return run with
        {
            Answers = stop.Reason is null ? [.. answers, Recovery.Whether(time), time] : answers,
            Iterations = run.Iterations with
            {
                WarmUpRequests = run.Iterations.WarmUpRequests + SeriesSummary.Total([calm]).Counts!.Count,
            },
        };
    }

    /// <param name="uncountedPhase">Names a load that no figure includes; null for the measured one.</param>
    private async Task<Run> Drive(
        Func<LoadShape, LoadShape> reshape,
        string? uncountedPhase,
        Watcher? watcher = null,
        string? reasonNotToStart = null
    )
    {
        var isMeasured = uncountedPhase is null;
        using var run = new LoadRun(
            bench.Groups(reshape),
            bench.Crowd,
            host.Scheduler,
            new RunSettings(seed, !isMeasured, plan.MaxFailures) { Rigs = bench.Rigs }
        );
        using var link = stop.Aborted.Register(() => run.Abort(stop.Reason!));
        if (reasonNotToStart is not null)
        {
            run.Abort(reasonNotToStart);
        }

        show(() => RunProgress.Of(run, uncountedPhase, liveRules.Breached));
        using var ended = new CancellationTokenSource();
        var onlookers = Task.WhenAll(
            watcher?.RunAsync(run.Clock, ended.Token) ?? Task.CompletedTask,
            isMeasured ? liveRules.RunAsync(run, ended.Token) : Task.CompletedTask,
            isMeasured && host.Live is { } take ? new LiveFeed(run, take).RunAsync(ended.Token) : Task.CompletedTask
        );
        try
        {
            return await run.RunAsync();
        }
        finally
        {
            ended.Cancel();
            await onlookers;
        }
    }
}
