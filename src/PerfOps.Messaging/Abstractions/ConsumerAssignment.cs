namespace PerfOps.Messaging.Abstractions;

/// <summary>The place of one consumer among those of its destination.</summary>
internal sealed record ConsumerAssignment(string Destination, int Index = 0, int Of = 1);
