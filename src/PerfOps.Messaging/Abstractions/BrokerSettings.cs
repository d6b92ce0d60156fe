using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Templates;

namespace PerfOps.Messaging.Abstractions;

/// <summary>All that an adapter is given: where the broker is, who connects, and how it is used.</summary>
internal sealed record BrokerSettings
{
    public const string CreateKey = "Create";

    // The death of a host that sends nothing more must be noticed well within a run's time limit on an outage.
    private static readonly TimeSpan FailoverHeartbeat = TimeSpan.FromSeconds(5);

    // Whoever says how a destination is to be made has asked for that.
    private static readonly string[] ShapingKeys =
    [
        "QueueType",
        "QueueArguments",
        "Durable",
        "AutoDelete",
        "ExchangeType",
        "Partitions",
        "Subscription",
    ];

    public required BrokerAddress Address { get; init; }

    public required PlanContext Context { get; init; }

    /// <summary>The broker's own options. Read them through <see cref="Options"/>.</summary>
    public required Field Option { get; init; }

    public required ConnectionSettings Connection { get; init; }

    public string? User { get; init; }

    public string? Password { get; init; }

    /// <summary>Gives a bearer token that is good now; null when there is none.</summary>
    public Func<CancellationToken, Task<string>>? Token { get; init; }

    public string? CaFile { get; init; }

    public required BrokerUsage Usage { get; init; }

    /// <summary>Whether the user has asked for a missing destination to be made and left.</summary>
    public bool Creates =>
        Option.OpenMap()[CreateKey]?.Boolean() ?? ShapingKeys.Any(key => Option.OpenMap()[key] is not null);

    /// <summary>The same account on the same port, with no options, for another protocol of the same broker.</summary>
    public BrokerSettings WithPath(string path) =>
        this with
        {
            Address = Address with { Path = path },
            Option = new Field(new MapNode(Option.At, []), ""),
        };

    /// <summary>Refuses any key but these.</summary>
    public Fields Options(params string[] keys) => Option.Map([.. keys, CertificateValidator.Key, CreateKey]);

    public string? Fixed(Field? field) => field is null ? null : Context.Templates.ReadFixed(field);

    public Template? Template(Field? field) => field is null ? null : Context.Templates.Read(field, Escapes.None);

    public string? Variable(string name) => Context.Templates.Variable(name);

    public string? SecretVariable(string name)
    {
        Context.Templates.KeepSecret(Variable(name));
        return Variable(name);
    }

    /// <summary>
    /// Whether a reader of a log starts at its oldest message, which by default one with no producers does.
    /// </summary>
    public bool StartsAtFirst(Field? offset) =>
        offset is null ? !Usage.Publishes : offset.Choice("offset", ["First", "Next"]) == "First";

    /// <summary>How often the broker must show that it is alive; null to leave that to the protocol.</summary>
    public TimeSpan? Heartbeat(Field? stated)
    {
        if (stated is null)
        {
            return Address.Hosts.Count > 1 ? FailoverHeartbeat : null;
        }

        var interval = stated.Duration();
        return interval.TotalSeconds is >= 1 and <= 3600 && double.IsInteger(interval.TotalSeconds)
            ? interval
            : throw stated.Error("expected whole seconds, from 1s to 1h.");
    }

    /// <summary>Has the form of a <see cref="RemoteCertificateValidationCallback"/>.</summary>
    public bool Trusts(object sender, X509Certificate? certificate, X509Chain? sent, SslPolicyErrors errors) =>
        Connection.Trusts(CaFile, certificate, sent, errors);

    public X509Certificate2Collection ClientCertificates() =>
        Connection.Certificate is { } certificate ? [certificate] : [];

    /// <summary>Only the address, since the rest holds secrets.</summary>
    public override string ToString() => Address.ToString();
}
