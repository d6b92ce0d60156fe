using System.Collections.Concurrent;
using PerfOps.Parsing;

namespace PerfOps.Messaging.Brokers.Rabbit;

/// <summary>RabbitMQ, over AMQP 0-9-1.</summary>
internal sealed class RabbitBroker : IBroker
{
    public RabbitBroker(BrokerSettings settings)
    {
        Settings = settings;
        var options = settings.Options(
            "QueueType",
            "QueueArguments",
            "Durable",
            "AutoDelete",
            "Predeclared",
            "Exchange",
            "ExchangeType",
            "ExchangeDurable",
            "ExchangeArguments",
            "RoutingKey",
            "BindingArguments",
            "Persistent",
            "Mandatory",
            "Properties",
            "Offset",
            "AutoAck",
            "AckEvery",
            "Polling",
            "ManagementUri",
            "Spread",
            "Heartbeat"
        );
        bool? Flag(string key) => options[key]?.Boolean();

        QueueArguments = Table(options["QueueArguments"]);
        if (options["QueueType"]?.Choice("type of queue", ["classic", "quorum", "stream"]) is { } stated)
        {
            QueueArguments["x-queue-type"] = stated;
        }

        var type = QueueArguments.GetValueOrDefault("x-queue-type") as string;
        IsStream = type == "stream";
        Durable = Flag("Durable") ?? true;
        AutoDelete = Flag("AutoDelete") ?? false;
        Predeclared = Flag("Predeclared") ?? false;
        Mandatory = Flag("Mandatory")
            ?? (
                settings.Usage.Confirms
                && (
                    settings.Usage.IsByHand
                    || (options["Exchange"] ?? options["RoutingKey"] ?? options["Predeclared"]) is not null
                )
            );
        AutoAck = Flag("AutoAck") ?? false;
        Exchange = settings.Fixed(options["Exchange"]) ?? "";
        RoutingKey = settings.Fixed(options["RoutingKey"]);
        ExchangeDurable = Flag("ExchangeDurable") ?? Durable;
        ExchangeType = settings.Fixed(options["ExchangeType"])?.ToLowerInvariant() ?? "direct";
        ExchangeArguments = Table(options["ExchangeArguments"]);
        BindingArguments = Table(options["BindingArguments"]);
        Properties = RabbitPropertyOptions.Read(options, settings);
        AckEvery = (int)(options["AckEvery"]?.Whole(1, settings.Usage.Prefetch) ?? 1);
        Polling = options["Polling"]?.PositiveDuration();
        Heartbeat = settings.Heartbeat(options["Heartbeat"]);
        Offset = StreamOffset.Read(options["Offset"], settings);
        ManagementUri = options["ManagementUri"] is { } management ? settings.Context.Urls.ReadFixed(management) : null;
        if (Mandatory && !settings.Usage.Confirms)
        {
            settings.Context.Diagnostics.Warn("Without confirms, a mandatory message that is returned is not noticed.");
        }

        var clash = IsStream ? (AutoAck ? options["AutoAck"] : options["Polling"]) : options["Offset"];
        if (clash is not null)
        {
            throw clash.Error(
                IsStream ? "a stream cannot be read this way." : "only a stream has offsets. Give QueueType = 'stream'."
            );
        }

        Capabilities = new BrokerCapabilities
        {
            IsBroadcast = IsStream,
            SharesRoutes = Exchange.Length > 0 && (RoutingKey is not null || ExchangeType is "fanout" or "headers"),
            AcksOnSend = AutoAck,
            HonoursPrefetch = !AutoAck && Polling is null,
            SpreadsConnections = Flag("Spread") ?? true,
            Properties = Properties.Varying,
        };
    }

    public BrokerCapabilities Capabilities { get; }

    public BrokerSettings Settings { get; }

    public Dictionary<string, object?> QueueArguments { get; }

    public Dictionary<string, object?> ExchangeArguments { get; }

    public Dictionary<string, object?> BindingArguments { get; }

    public bool IsStream { get; }

    public bool Durable { get; }

    public bool AutoDelete { get; }

    public bool Predeclared { get; }

    /// <summary>Empty for the default exchange.</summary>
    public string Exchange { get; }

    public string ExchangeType { get; }

    public bool ExchangeDurable { get; }

    /// <summary>Null for the name of each queue.</summary>
    public string? RoutingKey { get; }

    public bool Mandatory { get; }

    public RabbitPropertyOptions Properties { get; }

    public bool AutoAck { get; }

    public int AckEvery { get; }

    public TimeSpan? Polling { get; }

    public TimeSpan? Heartbeat { get; }

    public StreamOffset Offset { get; }

    public Uri? ManagementUri { get; }

    public string VirtualHost => Settings.Address.Path.Length == 0 ? "/" : Settings.Address.Path;

    /// <summary>
    /// The next offset of each reader of a stream. It outlasts a link, so that they go on where they were.
    /// </summary>
    public ConcurrentDictionary<ConsumerAssignment, long> Positions { get; } = new();

    public Task<IBrokerConnection> ConnectAsync(
        BrokerHost host,
        Action<string> broken,
        CancellationToken cancellation
    ) => RabbitConnection.OpenAsync(this, host, broken, cancellation);

    private Dictionary<string, object?> Table(Field? table) =>
        (table?.Entries() ?? []).ToDictionary(
            pair => pair.Entry.Key,
            pair =>
                pair.Value.Node switch
                {
                    ScalarNode { Kind: ScalarKind.Number, Number: { } number } => double.IsInteger(number)
                        ? (object?)(long)number
                        : number,
                    ScalarNode { Kind: ScalarKind.Boolean } => pair.Value.Boolean(),
                    _ => Settings.Fixed(pair.Value),
                }
        );
}
