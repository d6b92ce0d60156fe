namespace PerfOps.Plans;

/// <summary>Where a stress test calls the target broken.</summary>
internal sealed record BreakingPoint(TimeSpan P99, double ErrorPercent);
