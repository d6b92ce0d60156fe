namespace PerfOps.Messaging.Brokers.Amqp1;

/// <summary>Artemis, Qpid, Service Bus and others, over AMQP 1.0.</summary>
internal sealed class Amqp1Broker : IBroker
{
    private readonly Func<BrokerSettings, IBroker> createRabbit;

    /// <param name="createRabbit">Makes an adapter for AMQP 0-9-1, which RabbitMQ speaks on the same port.</param>
    public Amqp1Broker(BrokerSettings settings, Func<BrokerSettings, IBroker> createRabbit)
    {
        this.createRabbit = createRabbit;
        Settings = settings;
        var options = settings.Options("Topic", "Selector", "Persistent", "Ttl", "Priority", "Spread", "Heartbeat");
        IsTopic = options["Topic"]?.Boolean() ?? false;
        Selector = settings.Fixed(options["Selector"]);
        Persistent = options["Persistent"]?.Boolean() ?? false;
        Ttl = options["Ttl"]?.PositiveDuration();
        Priority = (byte?)options["Priority"]?.Whole(0, 255);
        Heartbeat = settings.Heartbeat(options["Heartbeat"]);
        Capabilities = new BrokerCapabilities
        {
            IsBroadcast = IsTopic,
            IsFiltered = Selector is not null,
            SpreadsConnections = options["Spread"]?.Boolean() ?? false,
        };
    }

    public BrokerCapabilities Capabilities { get; }

    public BrokerSettings Settings { get; }

    public bool IsTopic { get; }

    public string? Selector { get; }

    public bool Persistent { get; }

    public TimeSpan? Ttl { get; }

    public byte? Priority { get; }

    public TimeSpan? Heartbeat { get; }

    public async Task<IBrokerConnection> ConnectAsync(
        BrokerHost host,
        Action<string> broken,
        CancellationToken cancellation
    )
    {
        const string HostPrefix = "vhost:";
        var connection = await Amqp1Connection.OpenAsync(this, host, broken, cancellation);
        if (connection.RabbitVersion is not { } version)
        {
            return connection;
        }

        var path = Settings.Address.Path;
        var virtualHost = path.StartsWith(HostPrefix, StringComparison.Ordinal) ? path[HostPrefix.Length..] : "";
        var manager = createRabbit(Settings.WithPath(virtualHost));
        return new Amqp1OnRabbit(this, connection, version, token => manager.ConnectAsync(host, broken, token));
    }
}
