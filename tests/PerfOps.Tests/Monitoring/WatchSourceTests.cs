using System.Diagnostics;
using Microsoft.AspNetCore.Http;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Monitoring.Target;
using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Tests.Monitoring;

public class WatchSourceTests
{
    private const string Scrape = """
        hits_total{code="200",path="/a"} 1
        hits_total{code="500",path="/a,b\"c"} 10
        hits_total{code="503"} 100
        hits_total{code="1503"} 1000
        """;

    [Theory]
    [InlineData("hits_total{}", 1111)]
    [InlineData("hits_total{code!=\"200\"}", 1110)]
    [InlineData("hits_total{ code =~ '5..', }", 110)]
    [InlineData("hits_total{code!~`\\d{3}`}", 1000)]
    [InlineData("hits_total{code=~'5..',path=''}", 100)]
    [InlineData("hits_total{path='/a,b\"c'}", 10)]
    public void A_selector_has_all_four_matchers(string selector, double sum) =>
        Assert.Equal(sum, new PrometheusText(Scrape).Sum(selector));

    [Theory]
    [InlineData("Prometheus: 'http://localhost/m', Metrics: 'rate(hits[1m])'", "Functions are not supported")]
    [InlineData("Prometheus: 'http://localhost/m', Metrics: 'hits{code=500}'", "not a Prometheus selector")]
    [InlineData("Prometheus: 'http://localhost/m', Metrics: 'hits{code=~\"(\"}'", "not a regular expression")]
    [InlineData("Process: nginx, ComputerName: web1", "only with Counters")]
    [InlineData("Counters: '\\Process(*)\\Private Bytes'", "wildcard")]
    public void A_watch_that_cannot_be_read_is_refused(string watch, string expected) =>
        Assert.Contains(
            expected,
            Assert.ThrowsAny<PerfOpsException>(() => SimulatedTest.Plan($"Watch: {{ {watch} }}")).Message
        );

    [Theory]
    [InlineData("windows_memory_physical_total_bytes", "windows_memory_available_bytes")]
    [InlineData("windows_cs_physical_memory_bytes", "windows_os_physical_memory_free_bytes")]
    public async Task Windows_exporter_gives_the_machine_and_not_its_own_process(string total, string free)
    {
        var readings = await ReadTwice(call =>
            $$"""
                windows_cpu_time_total{core="0,0",mode="idle"} {{6 * call}}
                windows_cpu_time_total{core="0,0",mode="user"} {{call}}
                windows_cpu_time_total{core="0,0",mode="privileged"} {{call}}
                windows_cpu_time_total{core="0,0",mode="dpc"} {{call}}
                {{total}} 8e+09
                {{free}} 2e+09
                process_resident_memory_bytes 5
                """
        );

        Assert.Equal(
            new()
            {
                ["cpu"] = 25,
                ["memory"] = 6e9,
                ["memory_percent"] = 75,
            },
            readings
        );
    }

    [Theory]
    [InlineData("node_memory_MemTotal_bytes", "node_network_receive_bytes_total", "node_network_transmit_bytes_total")]
    [InlineData("windows_cs_physical_memory_bytes", "windows_net_bytes_received_total", "windows_net_bytes_sent_total")]
    [InlineData("up", "process_network_receive_bytes_total", "process_network_transmit_bytes_total")]
    public async Task Network_bytes_are_a_rate_of_all_interfaces(string mark, string received, string sent)
    {
        var readings = await ReadTwice(call =>
            $$"""
                {{mark}} 1
                {{received}}{device="eth0"} {{1000 + (600 * call)}}
                {{received}}{device="wlan0"} {{200 * call}}
                {{sent}}{device="eth0"} {{50 * call}}
                """
        );

        Assert.Equal((400, 25), (readings["network_received"], readings["network_sent"]));
    }

    [Fact]
    public async Task Bytes_that_never_leave_the_host_or_are_counted_twice_are_left_out()
    {
        string[] devices = ["enp1s0", "lo", "docker0", "veth12ab", "br-77", "bond0", "enp1s0.100"];
        var readings = await ReadTwice(call =>
            string.Concat(devices.Select(one => $"node_network_receive_bytes_total{{device=\"{one}\"}} {8 * call}\n"))
            + "node_memory_MemTotal_bytes 1"
        );

        Assert.Equal(4, readings["network_received"]);
    }

    [Fact]
    public void The_kernels_table_gives_the_bytes_of_the_real_interfaces()
    {
        const string Table = """
            Inter-|   Receive                                                |  Transmit
             face |bytes    packets errs drop fifo frame compressed multicast|bytes    packets errs drop
                lo:    9000      90    0    0    0     0          0         0     9000      90    0    0
              eth0:123456789012   11    1    2    3     4          5         6      700      12    0    0
             wlan0:       8       1    0    0    0     0          0         0       30       1    0    0
            """;

        Assert.Equal((123_456_789_020, 730), NetworkDevices.Totals(Table));
    }

    [Fact]
    public async Task A_process_gives_the_network_of_its_host()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It reads /proc.");
        double? Sent() => NetworkDevices.Totals(File.ReadAllText("/proc/net/dev"))?.Sent;
        Assert.SkipWhen(Sent() is null, "This host has no network.");
        var time = new SetClock();
        using var source = new ProcessSource($"{Environment.ProcessId}", time) { ReadsCounters = false };

        var before = Sent();
        await source.ReadAsync(default);
        time.Seconds = 2;
        var sent = (await source.ReadAsync(default)).Single(one => one.Name == "network_sent");

        Assert.InRange(sent.Value, 0, (Sent() - before).Value / 2);
    }

    [Theory]
    [InlineData("network_sent < 2MB/s", CheckVerdict.Fail)]
    [InlineData("network_sent_max <= 3072 KB/s", CheckVerdict.Pass)]
    public void A_rule_on_network_bytes_has_a_unit(string rule, CheckVerdict verdict)
    {
        var sent = new Resource("network_sent", Units.BytesPerSecond, SparseHistogramBuilder.Of([3 << 20]), []);

        var check = Make.Result(Make.Run(Make.Steady("api", 1)).WithResources([sent])).Judge(rule).Checks.Single();

        Assert.Equal(verdict, check.Verdict);
        Assert.Contains("is 3 MB/s", check.Reason);
    }

    [Theory]
    [InlineData(55, 0, 0)]
    [InlineData(82, 0, 1)]
    [InlineData(55, 1, 1)]
    public async Task Node_exporter_shows_a_throttled_Pi(int celsius, int alarm, int throttled)
    {
        var readings = await ReadTwice(_ =>
            $$"""
                node_hwmon_in_lcrit_alarm_volts{chip="soc:firmware_raspberrypi_hwmon",sensor="in0"} {{alarm}}
                node_thermal_zone_temp{type="cpu-thermal",zone="0"} {{celsius}}
                """
        );

        Assert.Equal(
            new()
            {
                ["temperature"] = celsius,
                ["under_voltage"] = alarm,
                ["throttled"] = throttled,
            },
            readings
        );
    }

    [Theory]
    [InlineData("50005", "power supply")]
    [InlineData("8", "too hot")]
    [InlineData("50000", null)]
    public async Task A_Pi_is_throttled_only_by_the_flags_that_are_set_now(string flags, string cause)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The path of the flags has a colon in it.");
        var sys = Directory.CreateTempSubdirectory();
        File.WriteAllText($"{sys.CreateSubdirectory("devices/platform/soc/soc:firmware")}/get_throttled", flags + "\n");
        using var source = new RaspberryPiSource(sys.FullName);

        var tracks = new List<ResourceTrack>();
        foreach (var reading in await source.ReadAsync(default))
        {
            tracks.Add(new ResourceTrack(reading.Name, reading.Unit) { Source = source });
            tracks[^1].Add(0, reading.Value);
        }

        sys.Delete(recursive: true);
        Assert.Equal(cause is null ? 0 : 100, PiReadings.ThrottledPercent(tracks));
        Assert.Contains(cause ?? "", string.Concat(PiReadings.Warnings(tracks)));
    }

    [Theory]
    [InlineData(null, 70, "OverLimit")]
    [InlineData(40.0, 70, "Throttled")]
    [InlineData(40.0, 100, "Gross")]
    [InlineData(100.0, 500, "Gross")]
    public void A_throttled_run_excuses_all_but_a_gross_change(double? percent, double milliseconds, string code)
    {
        var slow = Make.Result(Make.Steady("api", milliseconds));
        slow = new PerfResult(slow.Name, [slow.Data.Runs[0] with { ThrottledPercent = percent }]);

        var compared = BaselineComparison.Compare(slow, Make.Result(Make.Steady("api", 50)), new Tolerance());

        Assert.Equal(code, compared.Comparisons.First(row => row.Metric == "p50").Code);
        Assert.Equal(code == "Throttled" ? Verdict.Warn : Verdict.Fail, compared.Verdict);
        Assert.Equal(percent is null, BaselineValidator.Objection(slow) is null);
    }

    [Fact]
    public async Task Counters_are_asked_of_the_named_machine_and_get_names_and_units()
    {
        var watch = SimulatedTest
            .Plan(@"Watch: { Counters: [IIS, asp.net, '\Memory\Available Bytes'], ComputerName: web1 }")
            .Watch[0];
        IReadOnlyList<string> asked = [];
        using var source = new WindowsCounterSource(
            watch.Counters,
            watch.ComputerName,
            paths => new Sevens((asked = paths).Count)
        );

        var readings = await source.ReadAsync(default);

        Assert.Single(asked, @"\\web1\Processor(_Total)\% Processor Time");
        Assert.Equal(Units.Percent, readings.Single(one => one.Name == "cpu").Unit);
        Assert.Single(asked, @"\\web1\Network Interface(*)\Bytes Sent/sec");
        Assert.Equal(Units.BytesPerSecond, readings.Single(one => one.Name == "network_sent").Unit);
        Assert.Equal(Units.PerSecond, readings.Single(one => one.Name == "aspnet_errors").Unit);
        Assert.Equal(
            ("memory_available_bytes", 7, Units.Bytes),
            (readings[^1].Name, readings[^1].Value, readings[^1].Unit)
        );
    }

    [Fact]
    public async Task Processes_that_start_or_end_during_the_run_are_followed()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It copies a Linux program.");
        var folder = Directory.CreateTempSubdirectory();
        var name = $"nap{Environment.ProcessId}";
        File.Copy("/bin/cat", $"{folder}/{name}");
        using var source = new ProcessSource(name, TimeProvider.System);
        async Task<double> Memory() => (await source.ReadAsync(default)).Single(one => one.Name == "memory").Value;
        Process Start()
        {
            var process = Process.Start(
                new ProcessStartInfo($"{folder}/{name}") { RedirectStandardInput = true, RedirectStandardOutput = true }
            );
            process.StandardInput.WriteLine("ready");
            process.StandardOutput.ReadLine();
            return process;
        }

        using var first = Start();
        var ofOne = await Memory();
        using var second = Start();
        var ofTwo = await Memory();
        first.Kill();
        first.WaitForExit();
        var ofSecond = await Memory();
        second.Kill();
        folder.Delete(recursive: true);

        Assert.True(ofTwo > ofOne && ofTwo > ofSecond, $"{ofOne}, {ofTwo}, {ofSecond}");
    }

    private static async Task<Dictionary<string, double>> ReadTwice(Func<int, string> scrape)
    {
        var calls = 0;
        await using var server = await Servers.Kestrel(context => context.Response.WriteAsync(scrape(++calls)));
        var time = new SetClock();
        using var source = new PrometheusSource(new Uri(server.Url()), [], new ConnectionSettings(), time);
        await source.ReadAsync(default);
        time.Seconds = 2;
        return (await source.ReadAsync(default)).ToDictionary(one => one.Name, one => one.Value);
    }

    private sealed class SetClock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long GetTimestamp() => Seconds * TimestampFrequency;
    }

    private sealed class Sevens(int count) : ICounterQuery
    {
        public IReadOnlyList<double?> Collect() => [.. Enumerable.Repeat(7.0, count)];

        public void Dispose() { }
    }
}
