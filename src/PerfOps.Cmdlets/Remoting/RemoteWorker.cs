using PerfOps.Cluster.Protocol;
using PerfOps.Cluster.Workers;
using PerfOps.Engine.Timing;

namespace PerfOps.Remoting;

/// <summary>
/// The far end of a <see cref="SessionWorkerChannel"/>, whose script makes one by reflection and passes it text.
/// </summary>
internal sealed class RemoteWorker : IDisposable
{
    private readonly Worker worker = new(PlanLoader.ForSession, new SystemScheduler());

    public string Answer(string order) =>
        MessageSerializer.Write(
            worker.Answer(
                MessageSerializer.Read<WorkerCommand>(order)
                    ?? throw new PerfOpsException("An order could not be read.")
            )
        );

    public void Dispose() => worker.Dispose();
}
