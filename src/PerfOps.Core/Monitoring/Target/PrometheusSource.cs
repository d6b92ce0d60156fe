using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Http.Client;
using PerfOps.Protocols.Http.Connections;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Monitoring.Target;

/// <summary>
/// Scrapes a Prometheus endpoint: node_exporter's machine, an application's process, and any metrics named.
/// </summary>
internal sealed class PrometheusSource(Uri uri, IReadOnlyList<string> named, ConnectionSettings plan, TimeProvider time)
    : IResourceSource
{
    // The plan's credentials are for the target, not for this endpoint.
    private readonly HttpTransport transport = new(
        new ConnectionSettings
        {
            SkipCertificateCheck = plan.SkipCertificateCheck,
            CaFile = plan.CaFile,
            Proxy = plan.Proxy,
        }
    );
    private readonly RunClock clock = new(time);
    private readonly CounterDeltas deltas = new();

    public string Description => Secrets.SafeUrl(uri.AbsoluteUri);

    public async Task<IReadOnlyList<MetricSample>> ReadAsync(CancellationToken cancellation)
    {
        var scrape = new PrometheusText(await Fetch(cancellation));
        if (scrape.IsEmpty)
        {
            throw new PerfOpsException("It does not answer in Prometheus' text format.");
        }

        if (named.FirstOrDefault(name => scrape.Sum(name) is null) is { } absent)
        {
            throw new PerfOpsException($"It has no metric {absent}.");
        }

        var seconds = deltas.Of("clock", clock.Now.TotalSeconds);
        double? Growth(string name) => deltas.Of(name, scrape.Sum(name));

        var idle =
            Growth("node_cpu_seconds_total{mode=\"idle\"}") + (Growth("node_cpu_seconds_total{mode=\"iowait\"}") ?? 0);
        var installed = scrape.Sum("node_memory_MemTotal_bytes");
        var used = installed - scrape.Sum("node_memory_MemAvailable_bytes");

        // An exporter describes its own process too, which is not the target.
        var isMachine = scrape.Sum("node_cpu_seconds_total") is not null || installed is not null;
        (string, double?, string)[] usual = isMachine
            ?
            [
                ("cpu", 100 * (1 - (idle / Growth("node_cpu_seconds_total"))), Units.Percent),
                ("memory", used, Units.Bytes),
                ("memory_percent", 100 * used / installed, Units.Percent),
            ]
            :
            [
                ("cpu_cores", Growth("process_cpu_seconds_total") / seconds, Units.Count),
                ("memory", scrape.Sum("process_resident_memory_bytes"), Units.Bytes),
                ("handles", 100 * scrape.Sum("process_open_fds") / scrape.Sum("process_max_fds"), Units.Percent),
            ];
        var own = named.Select(name =>
            scrape.IsCounter(name)
                ? (Name(name), deltas.Of("named " + name, scrape.Sum(name)) / seconds, Units.PerSecond)
                : (
                    Name(name),
                    scrape.Sum(name),
                    name.Split('{')[0].EndsWith("_bytes", StringComparison.Ordinal) ? Units.Bytes : Units.Count
                )
        );
        return ResourceSamples.Known([.. usual, .. own]);
    }

    public void Dispose() => transport.Dispose();

    private static string Name(string selector) => CustomMetrics.Normalise(selector).Trim('_');

    private async Task<string> Fetch(CancellationToken cancellation)
    {
        var headers = new Dictionary<string, string> { ["Accept"] = "text/plain" };
        if (uri.UserInfo.Length > 0)
        {
            headers["Authorization"] = ConnectionReader.Basic(Uri.UnescapeDataString(uri.UserInfo));
        }

        try
        {
            var request = PreparedRequest.To("GET", uri) with { Headers = [.. headers] };
            var reply = await transport.FetchAsync(request, cancellation);
            if (reply.Status is < 200 or >= 300)
            {
                throw new PerfOpsException($"It answered HTTP {reply.Status}.");
            }

            return reply.Text;
        }
        catch (Exception error) when (error is HttpRequestException or IOException or InvalidDataException)
        {
            throw new PerfOpsException(HttpFailures.Classify(error, uri).ToString(), error);
        }
    }
}
