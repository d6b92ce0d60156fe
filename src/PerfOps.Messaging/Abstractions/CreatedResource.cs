namespace PerfOps.Messaging.Abstractions;

/// <summary>Something that was made on the broker, such as a queue or a subscription.</summary>
internal sealed record CreatedResource(string Kind, string Name);
