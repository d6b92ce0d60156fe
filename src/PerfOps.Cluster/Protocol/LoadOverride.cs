using PerfOps.Plans;

namespace PerfOps.Cluster.Protocol;

/// <summary>One steady level, which takes the place of a plan's loads during a search for capacity.</summary>
internal sealed record LoadOverride(LoadModel Model, double Height, TimeSpan Length, TimeSpan Pacing);
