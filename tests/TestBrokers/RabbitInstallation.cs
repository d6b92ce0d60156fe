using System.Diagnostics;

namespace TestBrokers;

/// <summary>What starts RabbitMQ's nodes, on loopback only.</summary>
/// <param name="prefix">A conda environment that holds it; null for Debian's.</param>
public abstract class RabbitInstallation(string prefix) : TestBroker
{
    private readonly int mapperPort = FreePort();

    private string Script =>
        prefix is null ? "/usr/lib/rabbitmq/bin/rabbitmq-server" : $"{prefix}/lib/rabbitmq/sbin/rabbitmq-server";

    public override bool IsInstalled => File.Exists(Script);

    protected static string NodeName(int port) => $"test{port}@localhost";

    // Erlang would otherwise start a port mapper that outlives the test.
    protected void LaunchPortMapper() =>
        Launch(
            prefix is null ? "epmd" : $"{prefix}/bin/epmd",
            ["-address", "127.0.0.1", "-port", $"{mapperPort}"],
            mapperPort
        );

    /// <param name="port">The AMQP port that the configuration names.</param>
    protected Process LaunchNode(int port, int distributionPort, string configuration, string plugins) =>
        Launch(
            Script,
            [],
            port,
            new()
            {
                ["HOME"] = Folder,
                ["PATH"] = (prefix is null ? "" : $"{prefix}/bin:") + Environment.GetEnvironmentVariable("PATH"),
                ["RABBITMQ_CONFIG_FILE"] = Write($"rabbitmq{port}.config", configuration),
                ["RABBITMQ_ENABLED_PLUGINS_FILE"] = Write($"plugins{port}", $"[{plugins}]."),
                ["RABBITMQ_MNESIA_BASE"] = $"{Folder}/data",
                ["RABBITMQ_LOG_BASE"] = $"{Folder}/log",
                ["RABBITMQ_NODENAME"] = NodeName(port),
                ["RABBITMQ_DIST_PORT"] = $"{distributionPort}",
                ["RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS"] = "-kernel inet_dist_use_interface {127,0,0,1}",
                ["ERL_EPMD_ADDRESS"] = "127.0.0.1",
                ["ERL_EPMD_PORT"] = $"{mapperPort}",
            }
        );
}
