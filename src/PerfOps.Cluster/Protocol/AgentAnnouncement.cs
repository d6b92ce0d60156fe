namespace PerfOps.Cluster.Protocol;

/// <summary>An idle agent's answer to a roll call.</summary>
internal sealed record AgentAnnouncement(string Name, string? Group, string? Version);
