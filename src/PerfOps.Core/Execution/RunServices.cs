using PerfOps.Diagnosis.Traces;
using PerfOps.Engine;
using PerfOps.Engine.RequestLogs;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Transcripts;
using PerfOps.Monitoring.Live;
using PerfOps.Plans;
using PerfOps.Protocols.Scripts;
using PerfOps.Results;
using PerfOps.Services;

namespace PerfOps.Execution;

/// <summary>What a test runs on.</summary>
/// <param name="Scripts">Needed only by a plan with scripts.</param>
/// <param name="Client">Replaces the real network.</param>
/// <param name="Live">Takes the samples of each measured run, and must return at once.</param>
internal sealed record RunServices(
    RunEnvironment Environment,
    IScheduler Scheduler,
    IScriptHost? Scripts = null,
    HttpClient? Client = null,
    Action<LiveSample>? Live = null
)
{
    /// <summary>The hosts that make the load, when this one does not.</summary>
    public IDistributedRunner? DistributedRunner { get; init; }

    /// <summary>Null unless the test starts its own target.</summary>
    public ServiceUnderTest? Service { get; init; }

    /// <summary>The receiver on the plan's own port, where several sessions are open at once.</summary>
    public OtlpReceiver? Receiver { get; init; }

    /// <summary>Whether the watch on a .NET service includes its garbage collector.</summary>
    public bool ReadsServiceCounters { get; init; } = true;

    /// <summary>Tells the user something while the test goes on. It may be called from any thread.</summary>
    public Action<string> Announce { get; init; } = _ => { };

    /// <summary>Is handed a way to look at each measured run, from any thread, as that run starts and ends.</summary>
    public Action<Func<Run>>? Show { get; init; }

    /// <summary>Ends when the measured load is to start, or on a stop.</summary>
    public Func<CancellationToken, Task>? StartSignal { get; init; }

    /// <summary>What to add to this machine's clock to get the one that all hosts of the run go by.</summary>
    public TimeSpan ClockOffset { get; init; }

    /// <summary>Takes a row for each measured request; null when no log is kept.</summary>
    public RequestLogWriter? RequestLog { get; init; }

    /// <summary>Takes every request and reply; null unless the plan is being debugged.</summary>
    public Transcript? Transcript { get; init; }

    /// <summary>These services with the plan's Service, if it has one and they do not yet.</summary>
    /// <param name="isKept">Whether one start serves every run.</param>
    public RunServices WithServiceOf(Plan plan, bool isKept = false) =>
        Service is null && plan.Service is { } service
            ? this with
            {
                Service = new ServiceUnderTest(service, plan.Secrets) { IsKept = isKept },
            }
            : this;

    /// <summary>What the protocols get of these services for one run.</summary>
    public StepServices ForSteps(Plan plan, long seed) =>
        new(plan, Scheduler, seed) { ClockOffset = ClockOffset, HostObjects = [Scripts, Client] };

    /// <summary>Has the script host, if there is one, get ready for the plan's scripts.</summary>
    public Task PrepareScriptsAsync(Plan plan, CancellationToken stop) =>
        Scripts?.PrepareAsync(ScriptConcurrency.Of(plan), stop) ?? Task.CompletedTask;
}
