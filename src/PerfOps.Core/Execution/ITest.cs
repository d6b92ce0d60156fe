using PerfOps.Monitoring.Live;
using PerfOps.Results;

namespace PerfOps.Execution;

/// <summary>Something that takes a while, can be stopped, and always ends in a result.</summary>
internal interface ITest : IDisposable
{
    /// <summary>May be read from any thread.</summary>
    RunProgress Progress { get; }

    /// <summary>The runs or levels that have ended; null when there are none. May be read from any thread.</summary>
    PerfResult? Finished => null;

    /// <param name="beforeTearDown">
    /// Gets the result of a stopped test at once, since its tear-down may be cut short.
    /// </param>
    Task<PerfResult> RunAsync(Action<PerfResult> beforeTearDown);

    /// <summary>
    /// What has been measured so far, as an aborted result; null when there is nothing yet. From any thread.
    /// </summary>
    PerfResult? Checkpoint() => null;

    /// <summary>Ends the test early, from any thread. It then returns an aborted result.</summary>
    void Stop(string reason);
}
