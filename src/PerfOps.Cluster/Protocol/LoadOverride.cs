using PerfOps.Plans;

namespace PerfOps.Cluster.Protocol;

internal sealed record LoadOverride(LoadModel Model, double Height, TimeSpan Length, TimeSpan Pacing);
