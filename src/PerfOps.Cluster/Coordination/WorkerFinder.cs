using PerfOps.Cluster.Protocol;

namespace PerfOps.Cluster.Coordination;

/// <summary>Finds the hosts, or says why it could not. It keeps what it has opened, also when it fails.</summary>
internal delegate Task WorkerFinder(List<IWorkerChannel> links, Action<string> show, CancellationToken stop);
