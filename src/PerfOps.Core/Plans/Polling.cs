namespace PerfOps.Plans;

/// <summary>How a step is repeated while its Until does not hold.</summary>
/// <param name="Interval">The pause between the end of one poll and the start of the next.</param>
internal sealed record Polling(TimeSpan Interval, TimeSpan MaxWait);
