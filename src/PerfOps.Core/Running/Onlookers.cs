using PerfOps.Analysis;
using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Watching;

namespace PerfOps.Running;

/// <summary>All that follows a measured load, wherever that is made: the watch on the target, the live rules and the sinks.</summary>
internal sealed class Onlookers(Plan plan, TestHost host, Crowd crowd, long seed) : IDisposable
{
    private readonly LiveRules liveRules = new(plan.Thresholds);
    private readonly Watcher watcher = Watcher.For(plan, crowd, host.Scripts);
    private readonly CancellationTokenSource ended = new();
    private readonly string id = Guid.NewGuid().ToString("N");
    private Task following = Task.CompletedTask;
    private volatile ILiveRun? live;

    /// <summary>The series with the parameters of their scenarios.</summary>
    public static List<SeriesData> Described(IEnumerable<SeriesData> series, Plan plan)
    {
        var parameters = plan.Series.DistinctBy(one => one.Name).ToDictionary();
        return [.. series.Select(one => one with { Parameters = parameters.GetValueOrDefault(one.Name) })];
    }

    /// <summary>The measured load, once it has started.</summary>
    public ILiveRun? Live => live;

    /// <returns>Why the target cannot be watched, or null.</returns>
    public Task<string?> CheckAsync(CancellationToken stop) => watcher.CheckAsync(crowd.Time, stop);

    public Func<RunProgress> Follow(ILiveRun run)
    {
        live = run;
        following = Task.WhenAll(
            watcher.RunAsync(run.Clock, ended.Token),
            liveRules.RunAsync(run, ended.Token),
            host.Live is { } take ? new LiveFeed(run, take).RunAsync(ended.Token) : Task.CompletedTask
        );
        return () => RunProgress.Of(run, null, liveRules.Breached);
    }

    /// <summary>The run with what was seen of it, and its answers.</summary>
    public async Task<Run> FinishAsync(Run run)
    {
        ended.Cancel();
        await following;
        run = Labelled(watcher.AddTo(run));
        run = plan.IsPart ? run : RunAnalysis.AddTo(run, plan);
        var idle = run
            .Series.Where(series => series.Counts is { Count: 0 } && run.Messages is null && !plan.IsPart)
            .Select(series => $"'{series.Name}' never ran: the load was too small, or a step before it always failed.");
        return run.AbortReason is null
            ? run with
            {
                Warnings = [.. run.Warnings, .. liveRules.Warnings(run), .. idle],
            }
            : run;
    }

    public Run Labelled(Run run) =>
        run with
        {
            Id = id,
            Environment = host.Environment,
            Workload = Fingerprints.OfWorkload(plan),
            Seed = seed,
            IsStressTest = plan.IsStressTest ? true : null,
            Series = Described(run.Series, plan),
        };

    public void Dispose()
    {
        ended.Cancel();
        ended.Dispose();
        watcher.Dispose();
    }
}
