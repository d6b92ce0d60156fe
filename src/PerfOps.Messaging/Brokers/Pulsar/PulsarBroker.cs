using PerfOps.Text;

namespace PerfOps.Messaging.Brokers.Pulsar;

/// <summary>A Pulsar broker, with its options.</summary>
internal sealed class PulsarBroker : IBroker
{
    private readonly string ownName = $"perfops-{UniqueIds.Brief()}";

    public PulsarBroker(BrokerSettings settings)
    {
        Settings = settings;
        var options = settings.Options("Key", "OrderingKey", "DeliverAfter", "Subscription", "Offset", "ProducerName");
        OrderingKey = settings.Fixed(options["OrderingKey"]);
        ProducerName = settings.Fixed(options["ProducerName"]);
        StatedSubscription = settings.Fixed(options["Subscription"]);
        StartsAtFirst = settings.StartsAtFirst(options["Offset"]);
        Capabilities = new BrokerCapabilities
        {
            Key = settings.Template(options["Key"]),
            Delay = options["DeliverAfter"]?.Duration() ?? TimeSpan.Zero,
        };
        Token = settings.Token
            ?? (settings.SecretVariable("PULSAR__AUTH_TOKEN") is { } token ? _ => Task.FromResult(token) : null);
        User = settings.User ?? settings.Variable("PULSAR__BASIC_AUTH__USERNAME");
        Password = settings.Password ?? settings.SecretVariable("PULSAR__BASIC_AUTH__PASSWORD");
    }

    public BrokerCapabilities Capabilities { get; }

    public BrokerSettings Settings { get; }

    public string? OrderingKey { get; }

    public string? ProducerName { get; }

    public string? StatedSubscription { get; }

    public string Subscription => StatedSubscription ?? ownName;

    public bool StartsAtFirst { get; }

    public Func<CancellationToken, Task<string>>? Token { get; }

    public string? User { get; }

    public string? Password { get; }

    public Task<IBrokerConnection> ConnectAsync(
        BrokerHost host,
        Action<string> broken,
        CancellationToken cancellation
    ) => Task.FromResult<IBrokerConnection>(new PulsarConnection(this, broken));
}
