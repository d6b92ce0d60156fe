using PerfOps.Analysis;
using PerfOps.Engine;
using PerfOps.Engine.Timing;
using PerfOps.Monitoring.Generator;
using PerfOps.Monitoring.Live;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Execution;

/// <summary>One independent run of a plan, from its set-up to its answers.</summary>
/// <param name="show">Told how to read the progress, whenever the run enters another phase.</param>
internal sealed class SingleRun(
    Plan plan,
    RunServices services,
    RunResources resources,
    RunMonitors monitors,
    long seed,
    StopSignal stop,
    Action<Func<RunProgress>> show
)
{
    private static readonly TimeSpan LongestRecoveryCheck = TimeSpan.FromSeconds(10);

    /// <param name="reasonNotToStart">Makes it an aborted run that sends nothing.</param>
    public async Task<Run> RunAsync(string? reasonNotToStart)
    {
        show(() => new RunProgress("setting up"));
        reasonNotToStart ??= await resources.SetUpAsync(stop.Aborted);

        Run? warmUp = null;
        reasonNotToStart ??= plan.WarmUp > TimeSpan.Zero ? await monitors.CheckAsync(stop.Aborted) : null;
        if (reasonNotToStart is null && plan.WarmUp > TimeSpan.Zero)
        {
            warmUp = await Drive(load => load.WarmUp(plan.WarmUp), "warm-up");
            reasonNotToStart = warmUp.AbortReason;
        }

        reasonNotToStart ??= await monitors.CheckAsync(stop.Aborted);
        if (reasonNotToStart is null && services.StartSignal is { } signal)
        {
            show(() => new RunProgress("waiting for the start"));
            await signal(stop.Aborted);
        }

        using var runner = services.Scheduler is SystemScheduler ? RunnerMonitor.OfThisMachine() : null;
        var resentBefore = resources.Transport.Resent;
        var cpuMonitor = services.Scheduler is SystemScheduler ? new GeneratorCpuMonitor() : null;
        var run = await Drive(load => Overtime.Apply(plan, load), null, reasonNotToStart);
        run = await monitors.FinishAsync(cpuMonitor?.AddTo(run) ?? run);
        run = runner?.AddTo(run, plan.IsTargetLocal) ?? run;
        var uncounted = warmUp is null ? null : SeriesSummary.Total([warmUp]).Counts;
        return await CheckRecovery(
            run with
            {
                Engine = resources.Engine,
                Iterations = run.Iterations! with { WarmUpRequests = uncounted?.Count ?? 0 },
                Warnings = run.AbortReason is null
                    ? [.. run.Warnings, .. Warnings(uncounted, resources.Transport.Resent - resentBefore)]
                    : run.Warnings,
            }
        );
    }

    private static IEnumerable<string> Warnings(RequestCounts? warmUp, long resent)
    {
        if (warmUp is { Failed: > 0 })
        {
            yield return $"{NumberFormat.Plural(warmUp.Failed, "request")} failed during the warm-up, which no figure includes.";
        }

        if (resent > 0)
        {
            yield return $"The server closed a kept-alive connection without answering {NumberFormat.Plural(resent, "time")}. "
                + "Requests without a body were then sent again, as a browser would, and count once.";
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
        var time = RecoveryAnalysis.Time(StressAnalysis.Calm(run), calm.Timeline, fellAt: 0);
        return run with
        {
            Answers = stop.Reason is null ? [.. answers, RecoveryAnalysis.Whether(time), time] : answers,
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
        string? reasonNotToStart = null
    )
    {
        var isMeasured = uncountedPhase is null;
        using var run = new LoadRun(
            resources.Groups(reshape),
            resources.UserPool,
            services.Scheduler,
            new RunSettings(seed, !isMeasured, plan.MaxFailures)
            {
                Resources = resources.Rigs,
                Driver = resources.Driver,
            }
        );
        using var link = stop.Aborted.Register(() => run.Abort(stop.Reason!));
        if (reasonNotToStart is not null)
        {
            run.Abort(reasonNotToStart);
        }

        show(isMeasured ? monitors.Follow(run) : () => RunProgress.Of(run, uncountedPhase, null));
        return await run.RunAsync();
    }
}
