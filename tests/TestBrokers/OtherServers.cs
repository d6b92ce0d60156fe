using Confluent.Kafka;

namespace TestBrokers;

public sealed class ActiveMqServer : TestBroker
{
    private const string Home = "/usr/share/activemq";

    public override string Url => $"stomp://127.0.0.1:{Port}";

    public override bool IsInstalled => Directory.Exists(Home);

    public override void Start() =>
        Launch(
            "java",
            [
                "-XX:TieredStopAtLevel=1",
                $"-Dactivemq.home={Home}",
                $"-Dactivemq.base={Folder}",
                $"-Dactivemq.data={Folder}",
                $"-Dactivemq.conf={Folder}",
                "-jar",
                $"{Home}/bin/activemq.jar",
                "start",
                $"broker:({Url})?persistent=false&useJmx=false",
            ],
            Port
        );
}

/// <summary>Google's Pub/Sub emulator. It is started without gcloud, which would reach for the network.</summary>
public sealed class PubSubEmulator : TestBroker
{
    private const string Home = "/usr/lib/google-cloud-sdk/platform/pubsub-emulator/lib";

    public override string Url => "pubsub://project";

    public string EmulatorHost => $"127.0.0.1:{Port}";

    public override bool IsInstalled => Directory.Exists(Home);

    public override void Start() =>
        Launch(
            "java",
            [
                "-XX:TieredStopAtLevel=1",
                "-jar",
                Directory.GetFiles(Home, "*.jar")[0],
                "--host=127.0.0.1",
                $"--port={Port}",
            ],
            Port
        );
}

public sealed class MosquittoServer : TestBroker
{
    private const string Program = "/usr/sbin/mosquitto";

    private readonly int securePort = FreePort();

    public override string Url => $"mqtt://127.0.0.1:{Port}";

    public string SecureUrl => $"mqtts://127.0.0.1:{securePort}";

    public override bool IsInstalled => File.Exists(Program);

    public override void Start()
    {
        var configuration = $"""
            user {Environment.UserName}
            allow_anonymous true
            set_tcp_nodelay true
            listener {Port} 127.0.0.1
            listener {securePort} 127.0.0.1
            keyfile {MakeCertificate()}
            certfile {CaFile}

            """;
        Launch(Program, ["-c", Write("mosquitto.conf", configuration)], securePort);
    }
}

/// <summary>
/// librdkafka's mock cluster, which speaks the wire protocol and lives as long as the handle that made it.
/// </summary>
public sealed class KafkaMock : TestBroker
{
    private IAdminClient owner;
    private int port;

    public override string Url => $"kafka://127.0.0.1:{port}";

    public override void Start()
    {
        owner = new AdminClientBuilder([new("test.mock.num.brokers", "1")]).SetLogHandler((_, _) => { }).Build();
        port = owner.GetMetadata(TimeSpan.FromMinutes(1)).Brokers[0].Port;
    }

    public override void Kill()
    {
        owner?.Dispose();
        owner = null;
    }
}
