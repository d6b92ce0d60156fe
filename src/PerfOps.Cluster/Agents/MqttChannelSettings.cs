using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Text;

namespace PerfOps.Cluster.Agents;

/// <summary>An MQTT broker, and a cluster's topics on it. No record, whose text form would show secrets.</summary>
internal sealed partial class MqttChannelSettings(Uri uri, string cluster, ConnectionSettings connection)
{
    public Uri Uri => uri;

    public ConnectionSettings Connection => connection;

    /// <summary>Where a coordinator calls the roll.</summary>
    public string Call => $"perfops/{cluster}/call";

    /// <param name="options">CaFile, Certificate and SkipCertificateCheck.</param>
    public static MqttChannelSettings Read(Field broker, Field cluster, Field? options, PlanEnvironment planEnvironment)
    {
        var diagnostics = new DiagnosticBag();
        var none = new Fields(broker, []);
        var keys = options?.Map([CertificateValidator.Key, "Certificate", "SkipCertificateCheck"]) ?? none;
        var context = new PlanContext(keys, none, planEnvironment, diagnostics);
        var connection = context.Connection;
        diagnostics.ThrowIfAny();

        var url = context.Templates.ReadFixed(broker);
        if (!Uri.TryCreate(url, UriKind.Absolute, out var uri) || uri.Scheme is not ("mqtt" or "mqtts"))
        {
            throw broker.Error($"'{Secrets.SafeUrl(broker.Text())}' is no mqtt:// or mqtts:// URL.");
        }

        if (!Word().IsMatch(cluster.Text()))
        {
            throw cluster.Error("a cluster's id may hold only letters, digits, '.', '_' and '-'.");
        }

        return new MqttChannelSettings(uri, cluster.Text(), connection);
    }

    public string Orders(string agent) => $"perfops/{cluster}/orders/{agent}";

    public string Answers(string coordinator, string agent, string kind) =>
        $"perfops/{cluster}/answers/{coordinator}/{agent}/{kind}";

    /// <summary>Whether an id from the wire can stand in a topic.</summary>
    public static bool IsWord(string text) => Word().IsMatch(text);

    public override string ToString() => $"{uri.Scheme}://{uri.Authority}";

    [GeneratedRegex(@"^[\w.-]{1,100}\z")]
    private static partial Regex Word();
}
