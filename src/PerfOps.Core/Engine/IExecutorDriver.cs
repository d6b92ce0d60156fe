using PerfOps.Engine.Executors;
using PerfOps.Engine.Steps;
using PerfOps.Plans;

namespace PerfOps.Engine;

/// <summary>
/// A way to run what executors launch: on the thread pool, which serves every protocol, or on a protocol's own event
/// loops. The executors and the recorder are the same for all drivers.
/// </summary>
internal interface IExecutorDriver
{
    /// <summary>Into how many segments to split a load. Each gets an executor and a loop of its own.</summary>
    int LoopCount(LoadShape load);

    /// <summary>Advances the executor until it is finished, and stops it when the run is closing.</summary>
    /// <param name="group">The executor's segment of the load, with its scenarios.</param>
    Task RunLoopAsync(IExecutor executor, LoadGroup group, RunContext run, long seed);
}
