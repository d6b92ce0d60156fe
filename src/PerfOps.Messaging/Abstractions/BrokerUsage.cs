namespace PerfOps.Messaging.Abstractions;

/// <summary>How a broker is about to be used.</summary>
/// <param name="Prefetch">How many messages a consumer may hold unacknowledged.</param>
internal sealed record BrokerUsage(bool Publishes, bool Confirms = true, int Prefetch = BrokerUsage.DefaultPrefetch)
{
    public const int DefaultPrefetch = 100;

    /// <summary>Whether a few messages are moved, so that care matters and speed does not.</summary>
    public bool IsByHand { get; init; }

    /// <summary>
    /// How many messages to ask for at a time. One that is fetched and not taken may lose a delivery.
    /// </summary>
    public int FetchSize => IsByHand ? 1 : Prefetch;
}
