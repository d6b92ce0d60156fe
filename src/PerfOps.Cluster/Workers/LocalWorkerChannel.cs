using PerfOps.Cluster.Protocol;
using PerfOps.Engine.Timing;

namespace PerfOps.Cluster.Workers;

/// <summary>The coordinator's own worker.</summary>
internal sealed class LocalWorkerChannel(PlanBundleLoader read, IScheduler scheduler) : IWorkerChannel
{
    public const string GroupName = "Coordinator";

    private readonly Worker worker = new(read, scheduler);

    public string Name => Environment.MachineName;

    public string Group => GroupName;

    public Exception? Failure => null;

    public Action<WorkerStatus> Listener { private get; set; } = _ => { };

    public void Send(WorkerCommand command) => Listener(worker.Answer(command));

    public void Dispose() => worker.Dispose();
}
