using PerfOps.Engine;
using PerfOps.Engine.Executors;
using PerfOps.Engine.Steps;
using PerfOps.Plans;

namespace PerfOps.Protocols.Http.Native;

/// <summary>
/// Drives executors on epoll event loops that speak HTTP/1.1 themselves, each on a thread of its own. Results call
/// this the lean engine.
/// </summary>
internal sealed class NativeDriver(NativeTarget target) : IExecutorDriver
{
    private const int UsersPerLoop = 16;
    private const int ArrivalsPerSecondPerLoop = 10_000;

    public int LoopCount(LoadShape load)
    {
        var hostPeak = load.Peak / load.Segment.Count;
        var wanted =
            load.Model == LoadModel.Open
                ? Math.Min(hostPeak / ArrivalsPerSecondPerLoop, load.Segment.SizeOf(load.MaxInFlight))
                : hostPeak / UsersPerLoop;
        return (int)Math.Clamp(wanted, 1, Environment.ProcessorCount);
    }

    public Task RunLoopAsync(IExecutor executor, LoadGroup group, RunContext run, long seed) =>
        Task.Factory.StartNew(
            () =>
            {
                using var loop = new EventLoop(target, executor, group, run);
                loop.Run();
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default
        );
}
