using PerfOps.Messaging.Brokers.Amqp1;
using PerfOps.Messaging.Brokers.Kafka;
using PerfOps.Messaging.Brokers.Mqtt;
using PerfOps.Messaging.Brokers.PubSub;
using PerfOps.Messaging.Brokers.Pulsar;
using PerfOps.Messaging.Brokers.Rabbit;
using PerfOps.Messaging.Brokers.Stomp;
using PerfOps.Parsing;
using PerfOps.Text;

namespace PerfOps.Messaging.Brokers;

/// <summary>
/// The brokers by the schemes of their URLs. A client library is loaded only when its broker is used.
/// </summary>
internal static class BrokerList
{
    private static readonly Protocol[] All =
    [
        new("amqp", 5672, "amqps", 5671, settings => new RabbitBroker(settings))
        {
            Support = new("RabbitMQ"),
            Variable = "RABBITMQ__URL",
        },
        new("amqp1", 5672, "amqps1", 5671, settings => new Amqp1Broker(settings, other => new RabbitBroker(other)))
        {
            Support = new("AMQP 1.0"),
        },
        new("stomp", 61613, "stomp+ssl", 61612, settings => new StompBroker(settings)) { Support = new("STOMP") },
        new("mqtt", 1883, "mqtts", 8883, settings => new MqttBroker(settings))
        {
            Support = new("MQTT", BrokerSupport.SeveralHosts, BrokerSupport.Path),
        },
        new("kafka", 9092, "kafka+ssl", 9093, settings => new KafkaBroker(settings))
        {
            Support = new(
                "Kafka",
                BrokerSupport.Prefetch,
                BrokerSupport.ContentType,
                BrokerSupport.Token,
                BrokerSupport.Path
            ),
        },
        new("pubsub", 443, null, 443, settings => new PubSubBroker(settings))
        {
            Support = new("Pub/Sub", [.. BrokerSupport.Settings.Except([BrokerSupport.Prefetch])]),
        },
        new("pulsar", 6650, "pulsar+ssl", 6651, settings => new PulsarBroker(settings))
        {
            Support = new("Pulsar", BrokerSupport.ContentType, BrokerSupport.SeveralHosts, BrokerSupport.Path),
            Variable = "PULSAR__URL",
        },
    ];

    private static readonly string[] JavaSchemes =
    [
        "tcp",
        "ssl",
        "nio",
        "failover",
        "openwire",
        "activemq",
        "artemis",
        "core",
    ];

    /// <summary>The environment variables that may hold a broker's whole URL, in order.</summary>
    public static IEnumerable<string> Variables =>
        All.Select(protocol => protocol.Variable).OfType<string>().Prepend("PERF_BROKER_URL");

    public static IEnumerable<BrokerSupport> Supports => All.Select(protocol => protocol.Support);

    public static BrokerSupport SupportOf(BrokerAddress address) => Find(address.Scheme)!.Support;

    public static bool IsBrokerUrl(string url)
    {
        var scheme = url.Split(':')[0].Trim().ToLowerInvariant();
        return url.Contains("://", StringComparison.Ordinal)
            && (Find(scheme) is not null || JavaSchemes.Contains(scheme));
    }

    public static (BrokerAddress Address, Func<BrokerSettings, IBroker> Create) Resolve(Field field, string url)
    {
        var scheme = url.Split(':')[0].Trim().ToLowerInvariant();
        if (JavaSchemes.Contains(scheme))
        {
            var names = url[(url.IndexOf('(') + 1)..]
                .Split(')')[0]
                .Split(',')
                .Select(one => BrokerAddress.Parse(one.Replace("failover:", "", StringComparison.Ordinal), 0, false))
                .Select(address => address?.Host ?? "host")
                .ToList();
            string At(int port) => string.Join(',', names.Select(name => new BrokerHost(name, port)).Distinct());

            throw field.Error(
                "OpenWire and Artemis core have no client here. The same broker usually speaks STOMP at "
                    + $"stomp://{At(61613)} and AMQP 1.0 at amqp1://{At(5672)}."
            );
        }

        var protocol = Find(scheme)
            ?? throw field.Error(
                $"'{Secrets.SafeUrl(url)}' is no broker's URL. "
                    + $"Start it with one of {string.Join(", ", All.Select(one => one.Scheme + "://"))}."
            );
        var isSecure = scheme == protocol.SecureScheme;
        return (
            BrokerAddress.Parse(url, isSecure ? protocol.SecurePort : protocol.Port, isSecure)
                ?? throw field.Error(
                    $"'{Secrets.SafeUrl(url)}' cannot be read as a URL. In a password, write @ as %40 and / as %2F. "
                        + $"Several hosts share one scheme and one login, as in {scheme}://one,two."
                ),
            protocol.Create
        );
    }

    private static Protocol? Find(string scheme) =>
        Array.Find(All, protocol => scheme == protocol.Scheme || scheme == protocol.SecureScheme);

    private sealed record Protocol(
        string Scheme,
        int Port,
        string? SecureScheme,
        int SecurePort,
        Func<BrokerSettings, IBroker> Create
    )
    {
        public required BrokerSupport Support { get; init; }

        public string? Variable { get; init; }
    }
}
