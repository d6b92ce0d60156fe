using PerfOps.Engine.Executors;
using PerfOps.Engine.Steps;
using PerfOps.Plans;

namespace PerfOps.Engine;

/// <summary>The driver for any plan: iterations are tasks on the thread pool, launched by one executor.</summary>
internal sealed class ThreadPoolDriver : IExecutorDriver
{
    public int LoopCount(LoadShape load) => 1;

    public Task RunLoopAsync(IExecutor executor, LoadGroup group, RunContext run, long seed) =>
        new ThreadPoolLoop(executor, new IterationRunner(group, run, seed), run).RunAsync();
}
