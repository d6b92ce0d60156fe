namespace PerfOps.Messaging.Abstractions;

/// <param name="Depth">Null when the broker does not say.</param>
internal sealed record QueueState(string Name, long? Depth, long? Consumers = null);
