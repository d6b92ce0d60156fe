using PerfOps.Load;
using PerfOps.Results;
using PerfOps.Scripts;

namespace PerfOps.Running;

/// <summary>Something that takes a while, can be stopped, and always ends in a result.</summary>
internal interface ITest : IDisposable
{
    /// <summary>May be read from any thread.</summary>
    RunProgress Progress { get; }

    /// <param name="beforeTearDown">Gets the result of a stopped test at once, since its tear-down may be cut short.</param>
    Task<PerfResult> RunAsync(Action<PerfResult> beforeTearDown);

    /// <summary>What has been measured so far, as an aborted result; null when there is nothing yet. From any thread.</summary>
    PerfResult? Checkpoint() => null;

    /// <summary>Ends the test early, from any thread. It then returns an aborted result.</summary>
    void Stop(string reason);
}

/// <summary>What a test runs on.</summary>
/// <param name="Scripts">Needed only by a plan with scripts.</param>
/// <param name="Client">Replaces the real network.</param>
/// <param name="Live">Takes the samples of each measured run, and must return at once.</param>
internal sealed record TestHost(
    RunEnvironment Environment,
    IScheduler Scheduler,
    IScriptHost? Scripts = null,
    HttpClient? Client = null,
    Action<LiveSample>? Live = null
)
{
    /// <summary>The hosts that make the load, when this one does not.</summary>
    public IHosts? Hosts { get; init; }

    /// <summary>Tells the user something while the test goes on. It may be called from any thread.</summary>
    public Action<string> Announce { get; init; } = _ => { };

    /// <summary>Ends when the measured load is to start, or on a stop.</summary>
    public Func<CancellationToken, Task>? StartSignal { get; init; }

    /// <summary>What to add to this machine's clock to get the one that all hosts of the run go by.</summary>
    public TimeSpan ClockOffset { get; init; }
}

/// <summary>Other machines, which each make a part of a load.</summary>
internal interface IHosts
{
    /// <summary>One run of the plan on all of them, merged. It ends aborted if any of them does, or is lost.</summary>
    /// <param name="show">Told the phase, until the load starts.</param>
    /// <param name="started">Told when it does.</param>
    Task<Run> RunAsync(Plans.Plan plan, long seed, Action<string> show, Action<ILiveRun> started, StopSignal stop);
}
