using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Running;

namespace PerfOps.Duels;

/// <summary>A plan as one side of a comparison. Each round holds the plan's peak load.</summary>
internal sealed class LoadContender(Plan plan, TestHost host, StopSignal stop) : IContender, IDisposable
{
    private readonly Workbench bench = new(plan, host, FeedCursor.Of(plan), plan.Seed ?? 0);
    private long warmUpRequests;
    private long failures;

    // Every round starts its users afresh, so a round shorter than their pauses would send more than was asked for.
    public TimeSpan ShortestRound =>
        plan.Groups.Max(group =>
            group.Load.Model == LoadModel.Open
                ? TimeSpan.FromSeconds(group.Scenarios.Count / group.Load.Peak)
                : group
                    .Scenarios.Select(scenario =>
                        scenario.Steps.Aggregate(TimeSpan.Zero, (sum, step) => sum + step.ThinkTime.Longest)
                    )
                    .Append(group.Load.Pacing)
                    .Max()
        );

    public async Task<string?> StartAsync()
    {
        var problem = await Readiness.ArriveAsync(plan, host, _ => { }, stop.Aborted);
        if (problem is null && host.Scripts is { } scripts)
        {
            await scripts.PrepareAsync(plan.ScriptsAtOnce, stop.Aborted);
        }

        problem ??= await bench.SetUpAsync(stop.Aborted);
        if (problem is null && plan.WarmUp > TimeSpan.Zero)
        {
            var warmUp = await RoundAsync(plan.WarmUp, 0, isWarmUp: true);
            (problem, warmUpRequests) = (warmUp.AbortReason, SeriesSummary.Total([warmUp]).Counts!.Count);
        }

        return problem;
    }

    public async Task<Run> RoundAsync(TimeSpan length, long seed, bool isWarmUp)
    {
        using var run = new LoadRun(
            bench.Groups(load => Steady(load, length)),
            bench.Crowd,
            host.Scheduler,
            new RunSettings(seed, isWarmUp) { Rigs = bench.Rigs }
        );
        using var link = stop.Aborted.Register(() => run.Abort(stop.Reason!));
        var done = await run.RunAsync();
        failures += isWarmUp ? 0 : SeriesSummary.Total([done]).Counts!.Failed;
        var workload = Fingerprints.OfWorkload(plan with { Load = Steady(plan.Load, TimeSpan.Zero) });
        return done with
        {
            AbortReason = done.AbortReason
                ?? (
                    failures >= plan.MaxFailures
                        ? $"{Figures.Plural(failures, "request")} failed, which is the cap."
                        : null
                ),
            Engine = bench.Engine,
            Environment = host.Environment,
            Workload = workload with
            {
                Description =
                    $"{string.Join(" and ", plan.Groups.Select(group => group.Load.DescribeLevel(group.Load.Peak)))}, in rounds beside a baseline",
            },
            Series = Onlookers.Described(done.Series, plan),
            Iterations = done.Iterations! with { WarmUpRequests = warmUpRequests },
        };
    }

    public Task<List<string>> FinishAsync() => bench.TearDownAsync();

    public void Dispose() => bench.Dispose();

    private static LoadShape Steady(LoadShape load, TimeSpan length) =>
        load with
        {
            Stages = [new Stage(load.Peak, load.Peak, length)],
            Iterations = null,
        };
}
