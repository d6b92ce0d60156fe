using System.Collections.Concurrent;
using System.Globalization;
using System.Security.Cryptography.X509Certificates;
using PerfOps.Parsing;

namespace PerfOps.Messaging.Brokers.Kafka;

/// <summary>Kafka, through librdkafka. Its options become that library's properties.</summary>
internal sealed class KafkaBroker : IBroker
{
    public KafkaBroker(BrokerSettings settings)
    {
        Settings = settings;
        var options = settings.Options(
            "Key",
            "Partition",
            "Partitions",
            "Acks",
            "Compression",
            "Linger",
            "BatchSize",
            "SaslMechanism",
            "Group",
            "Offset"
        );
        Partition = (int?)options["Partition"]?.Whole(0, 1_000_000);
        Partitions = (int?)options["Partitions"]?.Whole(1, 10_000);
        Group = settings.Fixed(options["Group"]);
        StartsAtFirst = settings.StartsAtFirst(options["Offset"]);
        var acks = options["Acks"]?.Choice("value", ["all", "-1", "0", "1"]) ?? "all";
        Common = Known(Security(settings, options));
        Producing = Known(
            new()
            {
                ["acks"] = acks,

                // A key must go to the partition that Java clients choose for it, or its order is broken.
                ["partitioner"] = "murmur2_random",

                // The client's own limit of 1 MB would refuse what the broker may well take.
                ["message.max.bytes"] = "100000000",
                ["compression.type"] = options["Compression"]
                    ?.Choice("compression", ["none", "gzip", "snappy", "lz4", "zstd"]),
                ["linger.ms"] = options["Linger"]?.Duration().TotalMilliseconds.ToString(CultureInfo.InvariantCulture),
                ["batch.size"] = options["BatchSize"]?.Whole(1, int.MaxValue).ToString(CultureInfo.InvariantCulture),
            }
        );
        Capabilities = new BrokerCapabilities
        {
            CanConfirm = acks != "0",
            ChoosesHosts = true,
            Key = settings.Template(options["Key"]),
        };
    }

    public BrokerCapabilities Capabilities { get; }

    public BrokerSettings Settings { get; }

    public Dictionary<string, string> Common { get; }

    public Dictionary<string, string> Producing { get; }

    public int? Partition { get; }

    /// <summary>For a topic that must be made; null for the broker's default.</summary>
    public int? Partitions { get; }

    /// <summary>Null when consumers share out the partitions themselves, and commit nothing.</summary>
    public string? Group { get; }

    public bool StartsAtFirst { get; }

    /// <summary>The next offset to read. It outlasts a link, so that consumers go on where they were.</summary>
    public ConcurrentDictionary<(string Topic, int Partition), long> Positions { get; } = new();

    public Task<IBrokerConnection> ConnectAsync(
        BrokerHost host,
        Action<string> broken,
        CancellationToken cancellation
    ) => KafkaConnection.OpenAsync(this, broken, cancellation);

    private static Dictionary<string, string> Known(Dictionary<string, string?> properties) =>
        properties.Where(pair => pair.Value is not null).ToDictionary(pair => pair.Key, pair => pair.Value!);

    private static Dictionary<string, string?> Security(BrokerSettings settings, Fields options)
    {
        var user = settings.User ?? settings.Variable("KAFKA__SASL_USERNAME");
        var certificate = settings.Connection.Certificate;
        var usesTls =
            settings.Address.IsSecure
            || settings.Variable("KAFKA__SECURITY_PROTOCOL")?.EndsWith("SSL", StringComparison.OrdinalIgnoreCase)
                == true;

        if (settings.Token is not null)
        {
            throw settings.Option.Error("Kafka takes a user and a password here, and no token.");
        }

        return new()
        {
            ["bootstrap.servers"] = settings.Address.Authority,
            ["client.id"] = "perfops",
            ["socket.nagle.disable"] = "true",
            ["security.protocol"] = (user is null ? "" : "sasl_") + (usesTls ? "ssl" : "plaintext"),
            ["sasl.mechanism"] = user is null
                ? null
                : options["SaslMechanism"]?.Choice("mechanism", ["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"])
                    ?? settings.Variable("KAFKA__SASL_MECHANISM")
                    ?? "PLAIN",
            ["sasl.username"] = user,
            ["sasl.password"] = user is null
                ? null
                : settings.Password ?? settings.SecretVariable("KAFKA__SASL_PASSWORD"),
            ["ssl.ca.location"] = settings.CaFile,
            ["enable.ssl.certificate.verification"] = settings.Connection.SkipCertificateCheck ? "false" : null,
            ["ssl.certificate.pem"] = certificate?.ExportCertificatePem(),
            ["ssl.key.pem"] = certificate?.GetRSAPrivateKey()?.ExportPkcs8PrivateKeyPem()
                ?? certificate?.GetECDsaPrivateKey()?.ExportPkcs8PrivateKeyPem(),
        };
    }
}
