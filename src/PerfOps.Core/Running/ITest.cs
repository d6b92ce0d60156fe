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
);
