namespace PerfOps.Messaging.Brokers.Mqtt;

/// <summary>An MQTT broker, with its options.</summary>
internal sealed class MqttBroker : IBroker
{
    public MqttBroker(BrokerSettings settings)
    {
        Settings = settings;
        var options = settings.Options("Qos", "Version", "Group");
        Qos = (int)(options["Qos"]?.Whole(0, 2) ?? 1);
        IsOld = options["Version"]?.Choice("version", ["5", "3.1.1"]) == "3.1.1";
        Group = settings.Fixed(options["Group"]);
        Capabilities = new BrokerCapabilities
        {
            IsBroadcast = Group is null,
            CanConfirm = Qos > 0,
            CarriesHeaders = !IsOld,
            HonoursPrefetch = !IsOld && Qos > 0,
        };
    }

    public BrokerCapabilities Capabilities { get; }

    public BrokerSettings Settings { get; }

    public int Qos { get; }

    public bool IsOld { get; }

    /// <summary>The name of a shared subscription, whose members each get some of the messages.</summary>
    public string? Group { get; }

    public async Task<IBrokerConnection> ConnectAsync(
        BrokerHost host,
        Action<string> broken,
        CancellationToken cancellation
    )
    {
        var link = new MqttConnection(this, broken);
        await link.OpenAsync(cancellation);
        return link;
    }
}
