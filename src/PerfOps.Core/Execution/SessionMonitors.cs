using PerfOps.Analysis;
using PerfOps.Engine;
using PerfOps.Engine.Users;
using PerfOps.Monitoring;
using PerfOps.Monitoring.Live;
using PerfOps.Monitoring.Target;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Execution;

/// <summary>
/// All that follows a measured load, wherever that is made: the watch on the target, the live rules and the sinks.
/// </summary>
internal sealed class SessionMonitors(Plan plan, RunServices services, VirtualUserPool userPool, long seed)
    : IDisposable
{
    private readonly ResourceMonitor resourceMonitor = ResourceMonitor.For(
        plan,
        userPool,
        services.Scripts,
        services.Service,
        services.ReadsServiceCounters
    );
    private readonly CancellationTokenSource ended = new();
    private readonly string id = UniqueIds.Full();
    private Task following = Task.CompletedTask;
    private volatile ILiveLoad? live;

    /// <summary>The measured load, once it has started.</summary>
    public ILiveLoad? Live => live;

    private Workload Workload => field ??= Fingerprints.OfWorkload(plan);

    private LiveThresholds Thresholds => field ??= new(plan, resourceMonitor) { Describe = Described };

    /// <summary>Takes a first reading of whatever the plan watches.</summary>
    /// <returns>Null when all of it can be read.</returns>
    public Task<SetupFailure?> CheckAsync(CancellationToken stop) => resourceMonitor.CheckAsync(userPool.Time, stop);

    /// <summary>Starts to follow the measured load, until <see cref="FinishAsync"/>.</summary>
    /// <returns>A way to read its progress, from any thread.</returns>
    public Func<RunProgress> Follow(ILiveLoad run)
    {
        live = run;
        List<Task> monitors = [resourceMonitor.RunAsync(run.Clock, ended.Token), Thresholds.RunAsync(run, ended.Token)];
        if (services.Live is { } takeSample)
        {
            monitors.Add(new LiveMetricsSampler(run, takeSample).RunAsync(ended.Token));
        }

        following = Task.WhenAll(monitors);
        services.Show?.Invoke(() => Labelled(WithResources(run.Snapshot(), run.Clock.Now)));
        return () => RunProgress.Of(run, null, Thresholds.Breached, Thresholds.IsBackingOff);
    }

    /// <summary>The run with what was seen of it.</summary>
    /// <param name="findsAnswers">Whether the load was the plan's own, whose stages the analyses go by.</param>
    public async Task<Run> FinishAsync(Run run, bool findsAnswers = true)
    {
        ended.Cancel();
        await following;
        var finished = Labelled(resourceMonitor.AddTo(run));
        services.Show?.Invoke(() => finished);
        run = finished;

        // A run that backed off did not follow its stages either.
        var guarded = Thresholds.AddTo(run);
        findsAnswers &= !plan.IsPart && guarded.BackOffs is null;
        run = findsAnswers ? Thresholds.AddTo(RunAnalysis.AddTo(run, plan)) : guarded;
        var idle = run
            .Series.Where(series => series is { Kind: SeriesKind.Request, Counts.Count: 0 } && !plan.IsPart)
            .Select(series => $"'{series.Name}' never ran: {WhyIdle(series)}, or a step before it always failed.");
        return run.AbortReason is null
            ? run with
            {
                Warnings = [.. run.Warnings, .. Thresholds.Warnings(run), .. idle],
            }
            : run;
    }

    public Run Labelled(Run run) =>
        Described(run) with
        {
            Id = id,
            Environment = services.Environment,
            Workload = Workload,
            Seed = seed,
            IsStressTest = plan.IsStressTest ? true : null,
            RequiresSensitivity = plan.RequiresSensitivity ? true : null,
        };

    public void Dispose()
    {
        ended.Cancel();
        ended.Dispose();
        resourceMonitor.Dispose();
    }

    /// <summary>The run with what the plan knows about its series.</summary>
    private Run Described(Run run)
    {
        var parameters = plan.Series.DistinctBy(one => one.Name).ToDictionary();
        var formerNames = plan.FormerSeriesNames;
        var series = run.Series.Select(one =>
            one with
            {
                Parameters = parameters.GetValueOrDefault(one.Name),
                FormerName = formerNames.GetValueOrDefault(one.Name),
            }
        );
        return run with { Series = [.. series] };
    }

    private Run WithResources(Run run, TimeSpan now) => run.WithResources(resourceMonitor.Recent(window: null, now));

    private static string WhyIdle(SeriesData series) =>
        series.IsConditional == true ? "its If never held, its list was always empty" : "the load was too small";
}
