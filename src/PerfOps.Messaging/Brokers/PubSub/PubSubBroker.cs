using PerfOps.Messaging.Abstractions;
using PerfOps.Parsing;
using PerfOps.Storage;

namespace PerfOps.Messaging.Brokers.PubSub;

/// <summary>Google Pub/Sub. The host of its URL is the project.</summary>
internal sealed class PubSubBroker : IBroker
{
    private readonly string ownSuffix = Guid.NewGuid().ToString("N")[..12];

    public PubSubBroker(BrokerSettings settings)
    {
        // Where it connects is not in its URL, so an allow-list cannot hold it.
        Settings = settings.Context.Permits is null
            ? settings
            : throw settings.Option.Error("an agent does not run Pub/Sub. Use a session or a shard.");
        var options = settings.Options(
            "EmulatorHost",
            "CredentialsFile",
            "DefaultCredentials",
            "OrderingKey",
            "Subscription"
        );
        Subscription = settings.Fixed(options["Subscription"]);
        Capabilities = new BrokerCapabilities { Key = settings.Template(options["OrderingKey"]) };
        var variable = (
            settings.Variable("PUBSUB__CREDENTIALS_FILE") ?? settings.Variable("GOOGLE_APPLICATION_CREDENTIALS")
        )?.Trim();
        EmulatorHost = settings.Fixed(options["EmulatorHost"])
            ?? (
                options["CredentialsFile"] is null
                    ? settings.Variable("PUBSUB__EMULATOR_HOST") ?? settings.Variable("PUBSUB_EMULATOR_HOST")
                    : null
            );
        Credentials =
            EmulatorHost is not null ? null
            : options["CredentialsFile"] is { } file ? settings.Context.Open(file, path => TextFile.Read(path))
            : variable is null ? null
            : variable.StartsWith('{') ? variable
            : settings.Context.Open(
                settings.Option with
                {
                    Node = new ScalarNode(settings.Option.At, ScalarKind.Text, variable),
                },
                path => TextFile.Read(path)
            );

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

    public Task<IBrokerConnection> ConnectAsync(Action<string> broken, CancellationToken cancellation) =>
        PubSubConnection.OpenAsync(this, broken, cancellation);

    private string Full(string kind, string name) =>
        name.StartsWith("projects/", StringComparison.Ordinal) ? name : $"projects/{Project}/{kind}/{name}";
}
