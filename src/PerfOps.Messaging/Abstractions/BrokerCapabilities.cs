using PerfOps.Templates;

namespace PerfOps.Messaging.Abstractions;

/// <summary>What the engine must know about how a broker, with its options, behaves.</summary>
internal sealed record BrokerCapabilities
{
    /// <summary>Whether every consumer of a destination gets every message.</summary>
    public bool IsBroadcast { get; init; }

    /// <summary>Whether a message for one destination reaches all of them.</summary>
    public bool SharesRoutes { get; init; }

    /// <summary>Whether consumers are meant to get only some messages, so that none can be called lost.</summary>
    public bool IsFiltered { get; init; }

    /// <summary>Whether a message is gone once it is sent to a consumer, so that one cannot be handed back.</summary>
    public bool AcksOnSend { get; init; }

    public bool CanConfirm { get; init; } = true;

    public bool CarriesHeaders { get; init; } = true;

    /// <summary>Whether the broker keeps to a consumer's prefetch.</summary>
    public bool HonoursPrefetch { get; init; } = true;

    /// <summary>How many messages are confirmed together.</summary>
    public int Batch { get; init; } = 1;

    /// <summary>How long the broker holds each message back on purpose.</summary>
    public TimeSpan Delay { get; init; }

    /// <summary>Whether the client library takes all the hosts of the URL, and chooses among them itself.</summary>
    public bool ChoosesHosts { get; init; }

    /// <summary>Whether connections are dealt out to the hosts. Otherwise all go to the first that answers.</summary>
    public bool SpreadsConnections { get; init; }

    public Template? Key { get; init; }

    /// <summary>The protocol's own fields whose values differ from message to message.</summary>
    public IReadOnlyDictionary<string, Template> Properties { get; init; } = new Dictionary<string, Template>();
}
