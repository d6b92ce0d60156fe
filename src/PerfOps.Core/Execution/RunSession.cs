using PerfOps.Diagnosis.Sessions;
using PerfOps.Engine;
using PerfOps.Engine.Recording;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Monitoring.Generator;
using PerfOps.Monitoring.Live;
using PerfOps.Monitoring.Target;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Execution;

/// <summary>
/// The life cycle of one run, for every caller: it is opened, given load any number of times, and closed. Its users and
/// connections last from load to load, and the plan's safety stops hold over all the loads that it measures.
/// </summary>
/// <remarks>After a stop or a failed opening, each load sends nothing and gives an aborted run.</remarks>
internal sealed class RunSession : IDisposable
{
    private readonly Plan plan;
    private readonly RunServices services;
    private readonly long seed;
    private readonly StopSignal stop = new();
    private readonly CancellationTokenRegistration onTestStop;
    private readonly SessionMonitors monitors;
    private readonly SessionService? service;

    // Null unless the run may be explained.
    private readonly TargetProbes? probes;

    // Null when other hosts make the load, each in a session of its own.
    private readonly SessionResources? resources;

    private volatile Func<RunProgress> readProgress = () => new RunProgress("starting");
    private LoadRounds? rounds;
    private FailureCaps? capsOfRounds;
    private Explanation? explanation;
    private long untimedRequests;
    private long warmUpFailures;
    private bool isTargetAbsent;

    /// <param name="feeds">Where earlier sessions of the same test have left its feeds.</param>
    /// <param name="test">Stops the whole test, and so this session.</param>
    public RunSession(Plan plan, RunServices services, FeedPositions feeds, long seed, StopSignal test)
    {
        this.plan = plan;
        this.services = services;
        this.seed = seed;
        probes =
            plan is { Diagnosis.IsOn: true, IsPart: false } && services.DistributedRunner is null
                ? new TargetProbes(plan, services.Service, services.Receiver)
                : null;
        resources = services.DistributedRunner is null ? new SessionResources(plan, services, feeds, seed) : null;
        var users = resources?.UserPool ?? new VirtualUserPool(services.Scheduler.Time, plan.Secrets.Redact);
        monitors = new SessionMonitors(plan, services, users, seed);
        service = services.Service is { } started ? new SessionService(started, plan, services, stop) : null;
        onTestStop = test.Aborted.Register(() => stop.Abort(test.Reason!));
    }

    /// <summary>Makes the warm-up of one of the plan's loads, given its length.</summary>
    public Func<LoadShape, TimeSpan, LoadShape> WarmUpShape { get; init; } = (load, length) => load.WarmUp(length);

    /// <summary>May be read from any thread.</summary>
    public RunProgress Progress => readProgress();

    /// <summary>The measured load, once it has started.</summary>
    public ILiveLoad? Live => monitors.Live;

    public bool IsStopped => stop.Reason is not null;

    /// <summary>What the protocols have found wrong with the plan, whatever the load.</summary>
    public IEnumerable<string> PlanWarnings => Local.PlanWarnings;

    private SessionResources Local => resources ?? throw new InvalidOperationException("Other hosts make this load.");

    /// <summary>What has been measured so far; null when there is nothing yet. From any thread.</summary>
    public Run? Snapshot() => Live?.Snapshot() is { Series.Count: > 0 } run ? monitors.Labelled(run) : null;

    /// <summary>The usual life: opens, measures the plan's own load, and closes.</summary>
    /// <param name="beforeTearDown">Gets a stopped run at once, since its tear-down may be cut short.</param>
    public async Task<Run> RunAsync(Action<Run> beforeTearDown)
    {
        Run run;
        List<string> tearDownWarnings;
        try
        {
            await OpenAsync();
            run = await MeasureAsync();
            if (BeginExplanation(run) is { } own)
            {
                await Explanation.RunAsync([own], plan.Diagnosis.Profiles);
            }

            if (IsStopped && (service is not null || resources?.HasTearDown == true))
            {
                beforeTearDown(run);
            }
        }
        finally
        {
            tearDownWarnings = await CloseAsync();
        }

        return WithWork(run with { Warnings = [.. run.Warnings, .. tearDownWarnings] });
    }

    /// <summary>Starts or awaits the target, sets up, warms up, and takes a first reading of what is watched.</summary>
    /// <returns>Null when the session can be measured.</returns>
    public async Task<SetupFailure?> OpenAsync()
    {
        var failure = resources is null ? null : await SetUpAsync() ?? await WarmUpAsync();
        failure ??= await monitors.CheckAsync(stop.Aborted);
        if (failure is not null)
        {
            isTargetAbsent = failure.IsTargetAbsent;
            stop.Abort(failure.Reason);
        }
        else if (services.StartSignal is { } waitForStart)
        {
            Show("waiting for the start");
            await waitForStart(stop.Aborted);
        }

        return failure;
    }

    /// <summary>Measures the plan's own load, and gives the finished run with its answers.</summary>
    public async Task<Run> MeasureAsync()
    {
        if (services.DistributedRunner is { } hosts)
        {
            var merged = await hosts.RunAsync(plan, seed, Show, live => readProgress = monitors.Follow(live), stop);
            return await monitors.FinishAsync(merged);
        }

        var run = await MeasureHereAsync();
        return WithUntimedRequests(await RecoveryCheck.AddToAsync(run, plan, this));
    }

    /// <summary>Measures one of several short loads, which together make the run.</summary>
    /// <returns>The figures of this round alone.</returns>
    public async Task<Run> MeasureRoundAsync(
        IEnumerable<(LoadShape Load, IReadOnlyList<Scenario> Scenarios)> loads,
        long roundSeed
    )
    {
        capsOfRounds ??= Local.CreateCaps();
        using var load = Local.CreateLoad(loads, new LoadSettings(roundSeed, IsWarmUp: false, capsOfRounds));
        using var onAbort = load.AbortWith(stop);
        if (rounds is null)
        {
            rounds = new LoadRounds(load, stop);
            readProgress = monitors.Follow(rounds);
        }

        return monitors.Labelled(await rounds.RunAsync(load));
    }

    /// <summary>Ends the watch on the rounds, and adds what it saw to their sum.</summary>
    public async Task<Run> FinishRoundsAsync(Run sum) =>
        WithUntimedRequests(
            await monitors.FinishAsync(sum with { AbortReason = sum.AbortReason ?? stop.Reason }, findsAnswers: false)
        );

    /// <summary>Makes a load that no figure includes and no rule watches. A cap on failures still ends it.</summary>
    /// <param name="phase">Names it in the progress.</param>
    /// <param name="loadSeed">Null for the session's own.</param>
    /// <param name="isWarmUp">What its scripts are told.</param>
    public async Task<Run> RunUntimedAsync(
        string phase,
        IEnumerable<(LoadShape Load, IReadOnlyList<Scenario> Scenarios)> loads,
        long? loadSeed = null,
        bool isWarmUp = true
    )
    {
        using var load = Local.CreateLoad(loads, new LoadSettings(loadSeed ?? seed, isWarmUp, Local.CreateCaps()));
        using var onAbort = load.AbortWith(stop);
        readProgress = () => RunProgress.Of(load, phase, breached: null);
        var run = await load.RunAsync();
        untimedRequests += SeriesSummary.Total([run]).Counts!.Count;
        return run;
    }

    /// <summary>Makes what looks into the target, once the timed load is over.</summary>
    /// <returns>Null when the plan does not want that, or the run has not ended well.</returns>
    public Explanation? BeginExplanation(Run timed)
    {
        if (probes is null || IsStopped || timed.AbortReason is not null)
        {
            return null;
        }

        async Task<Run> SendAsync(
            IEnumerable<(LoadShape, IReadOnlyList<Scenario>)> loads,
            RequestJournal journal,
            long loadSeed
        )
        {
            Local.UserPool.Journal = journal;
            var run = await RunUntimedAsync("explaining", loads, loadSeed);
            Local.UserPool.Journal = null;
            Show("explaining");
            return run;
        }

        explanation = new Explanation(
            plan,
            probes,
            new ExplainingLoad(plan, timed, SendAsync, stop.Aborted),
            stop.Aborted
        );
        return explanation;
    }

    /// <summary>
    /// The run with what its explanation has found, if it has one. After the close, that takes in a profile's file.
    /// </summary>
    public Run WithWork(Run run)
    {
        if (explanation is not { Evidence: var evidence })
        {
            return run;
        }

        if (services.Service is { IsStarted: false })
        {
            var requests = untimedRequests + SeriesSummary.Total([run]).Counts!.Count;
            evidence.WholeProfile ??= probes!.ReadProfileFile(requests, evidence.Warnings.Add);
        }

        return evidence.AddTo(run with { Iterations = run.Iterations! with { WarmUpRequests = untimedRequests } });
    }

    /// <summary>Tears down what was set up. It must be called however the session ended.</summary>
    /// <returns>Warnings about what failed.</returns>
    public async Task<List<string>> CloseAsync()
    {
        readProgress = () => new RunProgress("tearing down", Share: 1);
        var warnings = new List<string>();
        try
        {
            warnings.AddRange(resources is null ? [] : await resources.TearDownAsync());
        }
        finally
        {
            warnings.AddRange(service is null ? [] : await service.CloseAsync());
        }

        return warnings;
    }

    public void Dispose()
    {
        onTestStop.Dispose();
        monitors.Dispose();
        service?.Dispose();
        probes?.Dispose();
        stop.Dispose();
    }

    private void Show(string phase) => readProgress = () => new RunProgress(phase);

    private async Task<SetupFailure?> SetUpAsync()
    {
        var absent = service is null ? null : await service.OpenAsync(Show);
        absent ??= await ReadinessCheck.WaitAsync(plan, services, Show, stop.Aborted);
        if (absent is not null)
        {
            return absent;
        }

        await services.PrepareScriptsAsync(plan, stop.Aborted);
        Show("setting up");
        return stop.Reason is { } reason ? new SetupFailure(reason) : await Local.SetUpAsync(stop.Aborted);
    }

    private async Task<SetupFailure?> WarmUpAsync()
    {
        var loads = plan
            .Groups.Where(group => plan.WarmUpOf(group.Scenarios) > TimeSpan.Zero)
            .Select(group => (WarmUpShape(group.Load, plan.WarmUpOf(group.Scenarios)), group.Scenarios))
            .ToList();
        if (loads.Count == 0)
        {
            return null;
        }

        // A target that cannot be watched is found out before it gets any load.
        if (await monitors.CheckAsync(stop.Aborted) is { } failure)
        {
            return failure;
        }

        var warmUp = await RunUntimedAsync("warm-up", loads);
        warmUpFailures = SeriesSummary.Total([warmUp]).Counts!.Failed;
        return warmUp.AbortReason is { } reason ? new SetupFailure(reason) : null;
    }

    private async Task<Run> MeasureHereAsync()
    {
        // On a simulated clock, this machine's processors say nothing about the run.
        var isRealTime = services.Scheduler is SystemScheduler;
        using var runnerMonitor = isRealTime ? RunnerMonitor.OfThisMachine() : null;
        var cpuMonitor = isRealTime ? new GeneratorCpuMonitor() : null;

        var loads = plan.GroupsWith(shape => Overtime.Apply(plan, shape));
        var meter = new ProcessorMeter(services.Service);
        var settings = new LoadSettings(seed, IsWarmUp: false, Local.CreateCaps()) { Log = services.RequestLog };
        using var load = Local.CreateLoad(loads, settings);
        using var onAbort = load.AbortWith(stop);
        readProgress = monitors.Follow(load);
        var run = await load.RunAsync();
        var processorTime = meter.Read([run]);
        run = (await monitors.FinishAsync(cpuMonitor?.AddTo(run) ?? run)).WithResources(processorTime);
        run = runnerMonitor?.AddTo(run, plan.IsTargetLocal) ?? run;
        return services.RequestLog?.EndRun(run) ?? run;
    }

    private Run WithUntimedRequests(Run run)
    {
        run = run with
        {
            Iterations = run.Iterations! with { WarmUpRequests = untimedRequests },
            TargetWasAbsent = isTargetAbsent ? true : null,
        };
        if (warmUpFailures == 0 || run.AbortReason is not null)
        {
            return run;
        }

        var requests = NumberFormat.Plural(warmUpFailures, "request");
        var warning = $"{requests} failed during the warm-up, which no figure includes.";
        return run with { Warnings = [.. run.Warnings, warning] };
    }
}
