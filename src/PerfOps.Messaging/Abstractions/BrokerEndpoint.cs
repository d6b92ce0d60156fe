namespace PerfOps.Messaging.Abstractions;

/// <summary>A broker that is ready to be connected to.</summary>
/// <param name="Name">Safe to show.</param>
internal sealed record BrokerEndpoint(IBroker Broker, string Name)
{
    public BrokerCapabilities Capabilities => Broker.Capabilities;

    /// <summary>The hosts that a connection chooses from. A client that finds its own way has only the first.</summary>
    public required IReadOnlyList<BrokerHost> Hosts { get; init; }

    /// <summary>Whether the user has asked for a missing destination to be made and left.</summary>
    public bool Creates { get; init; }

    public required BrokerSupport Support { get; init; }
}
