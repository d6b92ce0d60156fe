namespace PerfOps.Messaging.Brokers.Stomp;

/// <summary>ActiveMQ and Artemis, over STOMP 1.2.</summary>
internal sealed class StompBroker : IBroker
{
    public StompBroker(BrokerSettings settings)
    {
        Settings = settings;
        var options = settings.Options(
            "Topic",
            "Selector",
            "Subscription",
            "Batch",
            "Ack",
            "AckEvery",
            "Persistent",
            "Ttl",
            "Priority",
            "Spread",
            "Heartbeat"
        );
        Selector = settings.Fixed(options["Selector"]);
        Subscription = settings.Fixed(options["Subscription"]);
        IsTopic = options["Topic"]?.Boolean() ?? Subscription is not null;
        Ack = options["Ack"]?.Choice("mode", ["auto", "client", "client-individual"])
            ?? (options["AckEvery"] is null ? "client-individual" : "client");
        AckEvery = (int)(options["AckEvery"]?.Whole(1, Ack == "client" ? settings.Usage.Prefetch : 1) ?? 1);
        Persistent = options["Persistent"]?.Boolean() ?? false;
        Ttl = options["Ttl"]?.PositiveDuration();
        Priority = options["Priority"]?.Whole(0, 9);
        Heartbeat = settings.Heartbeat(options["Heartbeat"]);
        Capabilities = new BrokerCapabilities
        {
            IsBroadcast = IsTopic,
            IsFiltered = Selector is not null,
            SpreadsConnections = options["Spread"]?.Boolean() ?? false,
            AcksOnSend = Ack == "auto",
            Batch = (int)(options["Batch"]?.Whole(1, 100_000) ?? 1),
        };
    }

    public BrokerCapabilities Capabilities { get; }

    public BrokerSettings Settings { get; }

    public bool IsTopic { get; }

    public string? Selector { get; }

    /// <summary>The name of a durable subscription.</summary>
    public string? Subscription { get; }

    public string Ack { get; }

    public int AckEvery { get; }

    public bool Persistent { get; }

    public TimeSpan? Ttl { get; }

    public long? Priority { get; }

    public TimeSpan? Heartbeat { get; }

    public string PathOf(string destination)
    {
        if (destination.StartsWith("/topic/", StringComparison.Ordinal) && !IsTopic)
        {
            throw new PerfOpsException(
                $"'{destination}' is a topic, which every consumer reads whole. Give -Option @{{ Topic = $true }}."
            );
        }

        return destination.StartsWith('/') ? destination : (IsTopic ? "/topic/" : "/queue/") + destination;
    }

    public async Task<IBrokerConnection> ConnectAsync(
        BrokerHost host,
        Action<string> broken,
        CancellationToken cancellation
    ) => new StompConnection(this, host, await StompSocket.OpenAsync(this, host, null, broken, cancellation), broken);
}
