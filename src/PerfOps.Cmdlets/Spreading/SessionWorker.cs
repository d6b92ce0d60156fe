using PerfOps.Cluster;
using PerfOps.Load;

namespace PerfOps.Spreading;

/// <summary>The far end of a <see cref="SessionLink"/>, whose script makes one by reflection and passes it text.</summary>
internal sealed class SessionWorker : IDisposable
{
    private readonly Worker worker = new(ParcelPlans.Trusting, new SystemScheduler());

    public string Answer(string order) =>
        Wire.Write(worker.Answer(Wire.Read<Order>(order) ?? throw new PerfOpsException("An order could not be read.")));

    public void Dispose() => worker.Dispose();
}
