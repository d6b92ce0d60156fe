using PerfOps.Parsing;
using PerfOps.Storage;
using PerfOps.Text;

namespace PerfOps.Messaging.Brokers.PubSub;

/// <summary>Google Pub/Sub. The host of its URL is the project.</summary>
internal sealed class PubSubBroker : IBroker
{
    private readonly string ownSuffix = UniqueIds.Brief();

    public PubSubBroker(BrokerSettings settings)
    {
        // Where it connects is not in its URL, so an allow-list cannot hold it.
        if (settings.Context.Permits is not null)
        {
            throw settings.Option.Error("an agent does not run Pub/Sub. Use a session or a shard.");
        }

        Settings = settings;
        var options = settings.Options(
            "EmulatorHost",
            "CredentialsFile",
            "DefaultCredentials",
            "OrderingKey",
            "Subscription"
        );
        Subscription = settings.Fixed(options["Subscription"]);
        Capabilities = new BrokerCapabilities { Key = settings.Template(options["OrderingKey"]) };
        EmulatorHost = ReadEmulatorHost(settings, options);
        Credentials = EmulatorHost is null ? ReadCredentials(settings, options) : null;

        // Looking for default credentials calls a cloud's metadata service, so it must be asked for.
        if (
            EmulatorHost is null
            && Credentials is null
            && options["DefaultCredentials"]?.Boolean() != true
            && !settings.Context.IsInspection
        )
        {
            throw settings.Option.Error(
                "Pub/Sub needs one of the options EmulatorHost, CredentialsFile and DefaultCredentials."
            );
        }
    }

    public BrokerCapabilities Capabilities { get; }

    public BrokerSettings Settings { get; }

    public string Project => Settings.Address.Host;

    public string? EmulatorHost { get; }

    /// <summary>A service account's key, as JSON.</summary>
    public string? Credentials { get; }

    /// <summary>Null when consumers have one of their own.</summary>
    public string? Subscription { get; }

    public string TopicOf(string destination) => Full("topics", destination);

    public string SubscriptionOf(string destination) =>
        Full("subscriptions", Subscription ?? $"perfops-{ownSuffix}-{destination.Split('/')[^1]}");

    public Task<IBrokerConnection> ConnectAsync(
        BrokerHost host,
        Action<string> broken,
        CancellationToken cancellation
    ) => PubSubConnection.OpenAsync(this, broken, cancellation);

    private string Full(string kind, string name) =>
        name.StartsWith("projects/", StringComparison.Ordinal) ? name : $"projects/{Project}/{kind}/{name}";

    // A stated file of credentials beats an emulator that only a variable names.
    private static string? ReadEmulatorHost(BrokerSettings settings, Fields options)
    {
        if (options["EmulatorHost"] is not null || options["CredentialsFile"] is not null)
        {
            return settings.Fixed(options["EmulatorHost"]);
        }

        return settings.Variable("PUBSUB__EMULATOR_HOST") ?? settings.Variable("PUBSUB_EMULATOR_HOST");
    }

    /// <summary>A service account's key as JSON; null when none is named.</summary>
    private static string? ReadCredentials(BrokerSettings settings, Fields options)
    {
        if (options["CredentialsFile"] is { } file)
        {
            return settings.Context.Open(file, path => TextFile.Read(path));
        }

        var variable = settings.Variable("PUBSUB__CREDENTIALS_FILE")
            ?? settings.Variable("GOOGLE_APPLICATION_CREDENTIALS");
        variable = variable?.Trim();
        if (variable is null || variable.StartsWith('{'))
        {
            return variable;
        }

        var named = settings.Option with { Node = new ScalarNode(settings.Option.At, ScalarKind.Text, variable) };
        return settings.Context.Open(named, path => TextFile.Read(path));
    }
}
