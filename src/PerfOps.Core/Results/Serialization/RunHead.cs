namespace PerfOps.Results;

/// <summary>The members of a <see cref="Run"/> that stand before its series.</summary>
internal sealed record RunHead(
    RunEnvironment Environment,
    string? Id = null,
    DateTimeOffset? StartedAt = null,
    Workload? Workload = null
);
