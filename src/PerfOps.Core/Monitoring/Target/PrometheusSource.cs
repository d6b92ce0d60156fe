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
/// Scrapes a Prometheus endpoint: an exporter's machine, an application's process, and any metrics named.
/// </summary>
internal sealed class PrometheusSource(Uri uri, IReadOnlyList<string> named, ConnectionSettings plan, TimeProvider time)
    : IResourceSource
{
    private const string RealInterfaces = "{device!~'" + NetworkDevices.LeftOut + "'}";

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

    public bool IsOfRaspberryPi { get; private set; }

    public async Task<IReadOnlyList<MetricSample>> ReadAsync(CancellationToken cancellation)
    {
        var scrape = new PrometheusText(await Fetch(cancellation));
        if (scrape.IsEmpty)
        {
            throw new PerfOpsException("It does not answer in Prometheus' text format.");
        }

        // A counter with labels, such as that of status 500, appears only once it has counted something.
        double? Total(string name) => scrape.Sum(name) ?? (scrape.HasMetric(name) && scrape.IsCounter(name) ? 0 : null);
        if (named.FirstOrDefault(name => Total(name) is null) is { } absent)
        {
            throw new PerfOpsException($"It has no metric {absent}.");
        }

        var seconds = deltas.Of("clock", clock.Now.TotalSeconds);
        var own = named.Select(name =>
            scrape.IsCounter(name)
                ? (Name(name), deltas.Of("named " + name, Total(name)) / seconds, Units.PerSecond)
                : (
                    Name(name),
                    Total(name),
                    name.Split('{')[0].EndsWith("_bytes", StringComparison.Ordinal) ? Units.Bytes : Units.Count
                )
        );

        // An exporter describes its own process too, which is not the target.
        var usual = OfMachine(scrape, seconds) ?? OfProcess(scrape, seconds);
        return [.. ResourceSamples.Known([.. usual, .. own]), .. OfRaspberryPi(scrape)];
    }

    public void Dispose() => transport.Dispose();

    private static string Name(string selector) => CustomMetrics.Normalise(selector).Trim('_');

    private double? Growth(PrometheusText scrape, string selector) => deltas.Of(selector, scrape.Sum(selector));

    /// <returns>Null unless it is node_exporter or windows_exporter.</returns>
    private (string, double?, string)[]? OfMachine(PrometheusText scrape, double? seconds)
    {
        double? FirstOf(params string[] names) => names.Select(scrape.Sum).FirstOrDefault(sum => sum is not null);

        // windows_exporter has moved memory from its cs and os collectors to its memory collector.
        var installed = FirstOf(
            "node_memory_MemTotal_bytes",
            "windows_memory_physical_total_bytes",
            "windows_cs_physical_memory_bytes"
        );
        var available = FirstOf(
            "node_memory_MemAvailable_bytes",
            "windows_memory_available_bytes",
            "windows_memory_physical_free_bytes",
            "windows_os_physical_memory_free_bytes"
        );

        // Windows counts interrupts and deferred calls in its privileged time as well.
        var (all, idle) = scrape.HasMetric("windows_cpu_time_total")
            ? ("windows_cpu_time_total{mode!~'interrupt|dpc'}", "windows_cpu_time_total{mode='idle'}")
            : ("node_cpu_seconds_total", "node_cpu_seconds_total{mode=~'idle|iowait'}");
        if (installed is null && !scrape.HasMetric(all))
        {
            return null;
        }

        var received =
            Growth(scrape, "node_network_receive_bytes_total" + RealInterfaces)
            ?? Growth(scrape, "windows_net_bytes_received_total");
        var sent =
            Growth(scrape, "node_network_transmit_bytes_total" + RealInterfaces)
            ?? Growth(scrape, "windows_net_bytes_sent_total");
        return
        [
            ("cpu", 100 * (1 - (Growth(scrape, idle) / Growth(scrape, all))), Units.Percent),
            ("memory", installed - available, Units.Bytes),
            ("memory_percent", 100 * (installed - available) / installed, Units.Percent),
            (NetworkMetrics.Received, received / seconds, Units.BytesPerSecond),
            (NetworkMetrics.Sent, sent / seconds, Units.BytesPerSecond),
        ];
    }

    private (string, double?, string)[] OfProcess(PrometheusText scrape, double? seconds) =>
        [
            ("cpu_cores", Growth(scrape, "process_cpu_seconds_total") / seconds, Units.Count),
            ("memory", scrape.Sum("process_resident_memory_bytes"), Units.Bytes),
            ("handles", 100 * scrape.Sum("process_open_fds") / scrape.Sum("process_max_fds"), Units.Percent),
            (
                NetworkMetrics.Received,
                Growth(scrape, "process_network_receive_bytes_total") / seconds,
                Units.BytesPerSecond
            ),
            (
                NetworkMetrics.Sent,
                Growth(scrape, "process_network_transmit_bytes_total") / seconds,
                Units.BytesPerSecond
            ),
        ];

    private List<MetricSample> OfRaspberryPi(PrometheusText scrape)
    {
        if (scrape.Sum("node_hwmon_in_lcrit_alarm_volts{chip=~'.*raspberrypi.hwmon'}") is not { } alarm)
        {
            return [];
        }

        IsOfRaspberryPi = true;
        var celsius =
            scrape.Sum("node_thermal_zone_temp{zone='0'}")
            ?? scrape.Sum("node_hwmon_temp_celsius{chip='thermal_thermal_zone0',sensor='temp0'}");
        return PiReadings.Of(celsius, isUnderVoltage: alarm > 0, isThrottled: null);
    }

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
