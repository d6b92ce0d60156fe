using System.Net;
using System.Text.RegularExpressions;
using PerfOps.Outputs.Metrics.Abstractions;
using PerfOps.Outputs.Metrics.DogStatsD;
using PerfOps.Outputs.Metrics.InfluxDB;
using PerfOps.Outputs.Metrics.Otlp;
using PerfOps.Outputs.Metrics.Prometheus;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Templates;

namespace PerfOps.Outputs.Metrics;

/// <summary>Reads a table of sinks, each with its address or with a table of Uri and Headers.</summary>
internal static partial class SinkReader
{
    private static readonly OrderedDictionary<string, Func<Field, Func<IMetricSink>>> Kinds = new()
    {
        ["Prometheus"] = field => Opener(Listener(field), endpoint => new PrometheusEndpoint(endpoint)),
        ["Otlp"] = field => Opener(Web(field), target => new OtlpSink(target.Uri, target.Headers)),
        ["InfluxDB"] = field => Opener(Web(field), target => new InfluxSink(target.Uri, target.Headers)),
        ["DogStatsD"] = field => Opener(HostAndPort(field), target => new DogStatsDSink(target.Host, target.Port)),
    };

    public static List<SinkSetting> Read(Field table)
    {
        var fields = table.Map([.. Kinds.Keys]);
        return
        [
            .. Kinds
                .Where(kind => fields[kind.Key] is not null)
                .Select(kind => new SinkSetting(kind.Key, kind.Value(fields[kind.Key]!))),
        ];
    }

    /// <summary>Tags whose names every sink takes, and that do not hide ours.</summary>
    public static List<KeyValuePair<string, string>> ReadTags(Field? table)
    {
        var tags = new List<KeyValuePair<string, string>>();
        foreach (var (entry, value) in table?.Entries() ?? [])
        {
            var isReserved = entry.Key is "series" or "outcome" or "time";
            if (!TagName().IsMatch(entry.Key) || isReserved || value.Node is ScalarNode { Kind: ScalarKind.Secret })
            {
                throw value.Error(
                    "a tag is no secret, and its name is letters, digits and underscores, other than series, "
                        + "outcome and time."
                );
            }

            tags.Add(KeyValuePair.Create(entry.Key, PlainText(value)));
        }

        return tags;
    }

    private static string PlainText(Field field) =>
        TemplateReader.NamesIn(field.Node).Any()
            ? throw field.Error("only a plan fills in placeholders. Give the value itself, as in $env:NAME.")
            : field.Text();

    private static Func<IMetricSink> Opener<T>(T settings, Func<T, IMetricSink> open) => () => open(settings);

    private static IPEndPoint Listener(Field field)
    {
        if (
            HostAndPort(field) is var (host, port)
            && IPAddress.TryParse(host == "localhost" ? "127.0.0.1" : host, out var address)
        )
        {
            return new IPEndPoint(address, port);
        }

        throw field.Error("give a port, or an IP address and port to listen on, such as 0.0.0.0:9464.");
    }

    private static (string Host, int Port) HostAndPort(Field field)
    {
        if (field.Node is ScalarNode { Number: not null })
        {
            return ("127.0.0.1", (int)field.Whole(1, ushort.MaxValue));
        }

        if (Uri.TryCreate($"any://{field.Text().Split("://")[^1]}", UriKind.Absolute, out var uri) && uri.Port > 0)
        {
            return (uri.DnsSafeHost, uri.Port);
        }

        throw field.Error("give a port on this machine, or a host and port such as agent:8125.");
    }

    private static (Uri Uri, Dictionary<string, string> Headers) Web(Field field)
    {
        var fields = field.Node is MapNode ? field.Map(["Uri", "Headers"]) : new Fields(field, [("Uri", field)]);
        var address = fields.Required("Uri");
        var headers = new Dictionary<string, string>();
        foreach (var (entry, value) in fields["Headers"]?.Entries() ?? [])
        {
            if (value.Text().Any(char.IsControl))
            {
                throw value.Error("a header cannot hold a line break.");
            }

            headers.Add(entry.Key, PlainText(value));
        }

        var uri = UrlTemplate.Join(null, PlainText(address))
            ?? throw address.Error("expected an http:// or https:// URL.");
        return (uri, headers);
    }

    [GeneratedRegex("^[A-Za-z][A-Za-z0-9_]*$")]
    private static partial Regex TagName();
}
