using PerfOps.Messaging.Abstractions;

namespace PerfOps.Messaging.Brokers.Amqp1;

/// <summary>Artemis, Qpid, Service Bus and others, over AMQP 1.0.</summary>
internal sealed class Amqp1Broker : IBroker
{
    public Amqp1Broker(BrokerSettings settings)
    {
        Settings = settings;
        var options = settings.Options("Topic", "Selector", "Persistent", "Ttl", "Priority");
        IsTopic = options["Topic"]?.Boolean() ?? false;
        Selector = settings.Fixed(options["Selector"]);
        Persistent = options["Persistent"]?.Boolean() ?? false;
        Ttl = options["Ttl"]?.PositiveDuration();
        Priority = (byte?)options["Priority"]?.Whole(0, 255);
        Capabilities = new BrokerCapabilities { IsBroadcast = IsTopic, IsFiltered = Selector is not null };
    }

    public BrokerCapabilities Capabilities { get; }

    public BrokerSettings Settings { get; }

    public bool IsTopic { get; }

    public string? Selector { get; }

    public bool Persistent { get; }

    public TimeSpan? Ttl { get; }

    public byte? Priority { get; }

    public Task<IBrokerConnection> ConnectAsync(Action<string> broken, CancellationToken cancellation) =>
        Amqp1Connection.OpenAsync(this, broken, cancellation);
}
