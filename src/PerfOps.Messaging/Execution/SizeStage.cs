namespace PerfOps.Messaging.Execution;

/// <summary>A size that holds for a while.</summary>
internal sealed record SizeStage(int Bytes, TimeSpan Duration);
