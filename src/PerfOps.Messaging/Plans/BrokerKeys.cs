namespace PerfOps.Messaging.Plans;

/// <summary>The keys of the parts of a plan that are about message brokers.</summary>
internal static class BrokerKeys
{
    /// <summary>What says which broker a step uses, and how.</summary>
    public static readonly string[] Broker = ["Broker", "Option", "Force"];

    /// <summary>What a published message holds.</summary>
    public static readonly string[] Message = ["Headers", "Body", "Json", "File", "Size", "RandomJson", "ContentType"];

    public static readonly string[] Queue =
    [
        "Name",
        "ConsumerUri",
        "Producers",
        "Consumers",
        "Interval",
        "StartDelay",
        "ConsumerRate",
        "ConsumerDelay",
        "ConfirmWindow",
        "Prefetch",
        "Connections",
        .. Message,
        "Option",
        "Force",
        "Keep",
    ];
}
