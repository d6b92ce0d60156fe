namespace PerfOps.Messaging.Abstractions;

/// <summary>What a broker says of one queue.</summary>
/// <param name="Depth">Null when the broker does not say.</param>
internal sealed record QueueState(string Name, long? Depth, long? Consumers = null);
