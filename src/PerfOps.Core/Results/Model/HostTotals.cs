namespace PerfOps.Results;

/// <summary>What one of the hosts of a run did.</summary>
/// <param name="ClockOffsetMs">How far its clock is ahead of the coordinator's.</param>
/// <param name="Problem">Null when it ran to the end.</param>
internal sealed record HostTotals(
    string Name,
    string? Group = null,
    long? Count = null,
    double? ErrorPercent = null,
    double? Rps = null,
    double? P50Ms = null,
    double? P95Ms = null,
    double? P99Ms = null,
    double? ClockOffsetMs = null,
    double? ClockUncertaintyMs = null,
    string? Problem = null
);
