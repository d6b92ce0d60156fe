using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using PerfOps.Monitoring.Live;
using PerfOps.Outputs.Metrics;
using PerfOps.Outputs.Metrics.Abstractions;
using PerfOps.Parsing;

namespace PerfOps.Tests.Outputs;

[NeedsServer]
public class SinkTests
{
    private static readonly MetricBatch Batch = new(
        DateTimeOffset.UnixEpoch,
        [new("requests", [new("series", "a|b,c#\n\"=\\")], 9, 4), new("wanted_rate", [new("env", "qa")], 0.5)]
    );

    [Fact]
    public void Samples_show_a_stall_beside_the_wanted_rate_and_add_up_to_the_result()
    {
        using var test = new SimulatedTest { Samples = [] };

        var result = test.On("api", _ => test.Second is >= 2 and < 4 ? 4.5 - test.Second : 0.01)
            .Run("Rate: 10\nDuration: 6s\nWarmUp: 0");

        Assert.Equal(result.Total.Ok, test.Samples.Sum(sample => sample.Series[0].Ok));
        Assert.Equal(
            (10, 0, null),
            (test.Samples[2].WantedRate.Value, test.Samples[2].Series[0].Ok, test.Samples[2].Series[0].Latency)
        );
        Assert.InRange(test.Samples[4].Series[0].Latency.Max, 2.4e9, 2.6e9);
        Assert.InRange(test.Samples[5].Series[0].Latency.Max, 0.9e7, 1.1e7);
    }

    [Fact]
    public async Task A_queues_backlog_and_depth_are_gauges_and_are_left_out_when_unknown()
    {
        using var agent = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        var port = ((IPEndPoint)agent.Client.LocalEndPoint).Port;
        using var live = new LiveMetrics([new("DogStatsD", () => Open($"DogStatsD: {port}"))], "q", []);
        async Task<string> Sent(long? depth)
        {
            live.Take(new LiveSample(DateTimeOffset.UnixEpoch, null, null, []) { Backlog = 7, Depth = depth });
            return Encoding.UTF8.GetString((await agent.ReceiveAsync(TestContext.Current.CancellationToken)).Buffer);
        }

        Assert.Equal("perfops.backlog:7|g|#test:q\nperfops.depth:0|g|#test:q\n", await Sent(depth: 0));
        Assert.Equal("perfops.backlog:7|g|#test:q\n", await Sent(depth: null));
    }

    [Fact]
    public async Task DogStatsD_gets_growth_for_counters_and_tags_that_cannot_break_a_line()
    {
        using var agent = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        using var sink = Open($"DogStatsD: {((IPEndPoint)agent.Client.LocalEndPoint).Port}");

        await sink.SendAsync(Batch, CancellationToken.None);

        Assert.Equal(
            "perfops.requests:4|c|#series:a_b_c_____\nperfops.wanted_rate:0.5|g|#env:qa\n",
            Encoding.UTF8.GetString((await agent.ReceiveAsync(TestContext.Current.CancellationToken)).Buffer)
        );
    }

    [Fact]
    public async Task An_OTLP_collector_gets_protobuf_with_the_headers()
    {
        var posts = new ConcurrentQueue<(string Route, byte[] Body)>();
        await using var server = await Servers.Kestrel(async http =>
        {
            using var body = new MemoryStream();
            await http.Request.Body.CopyToAsync(body);
            posts.Enqueue(
                ($"{http.Request.Path} {http.Request.ContentType} {http.Request.Headers["x-key"]}", body.ToArray())
            );
        });
        using var sink = Open($"Otlp: {{ Uri: '{server.Url()}', Headers: {{ x-key: k }} }}");

        await sink.SendAsync(Batch, CancellationToken.None);

        Assert.Equal("/v1/metrics application/x-protobuf k", posts.First().Route);
        Assert.All(
            [
                "perfops.requests"u8.ToArray(),
                "perfops.wanted_rate"u8.ToArray(),
                BitConverter.GetBytes(9.0),
                BitConverter.GetBytes(0.5),
            ],
            part => Assert.True(posts.First().Body.AsSpan().IndexOf(part) > 0)
        );
    }

    [Theory]
    [InlineData("Otlp", "/?tenant=a", "/v1/metrics?tenant=a")]
    [InlineData("InfluxDB", "/write?precision=s&db=perf", "/write?db=perf")]
    public async Task An_address_gives_its_credentials_and_its_query(string kind, string path, string sent)
    {
        var posts = new ConcurrentQueue<string>();
        await using var server = await Servers.Kestrel(http =>
        {
            posts.Enqueue($"{http.Request.Path}{http.Request.QueryString} {http.Request.Headers.Authorization}");
            return Task.CompletedTask;
        });
        using var sink = Open($"{kind}: 'http://ann:p%40ss@{new Uri(server.Url()).Authority}{path}'");

        await sink.SendAsync(Batch, CancellationToken.None);

        Assert.Equal($"{sent} Basic {Convert.ToBase64String("ann:p@ss"u8)}", posts.First());
    }

    [Fact]
    public void A_sink_that_hangs_or_throws_holds_up_nothing_and_warns()
    {
        using var live = new LiveMetrics(
            [new("Stuck", () => new Stuck()), new("Broken", () => throw new IOException("No."))],
            "api",
            []
        );

        for (var second = 0; second < 1000; second++)
        {
            live.Take(new LiveSample(DateTimeOffset.UnixEpoch, 1, 1, []));
        }

        Assert.Equal(
            ["Stuck missed 1,000 of 1,000", "Broken missed 1,000 of 1,000"],
            live.Close().Select(warning => warning.Split(" samples")[0])
        );
    }

    [Theory]
    [InlineData("Promethus: 9464", "Did you mean 'Prometheus'?")]
    [InlineData("InfluxDB: localhost", "http://")]
    [InlineData("DogStatsD: agent", "agent:8125")]
    [InlineData("InfluxDB: 'http://127.0.0.1/{{env.DB}}'", "only a plan fills in placeholders")]
    public void A_wrong_sink_is_refused(string yaml, string expected) =>
        Assert.Contains(expected, Make.Refusal(() => Open(yaml)));

    private static IMetricSink Open(string yaml) =>
        SinkReader.Read(new Field(YamlParser.Parse(yaml, "-Sink"), "")).Single().Open();

    private sealed class Stuck : IMetricSink
    {
        public Task SendAsync(MetricBatch batch, CancellationToken stop) => Task.Delay(Timeout.Infinite, stop);

        public void Dispose() { }
    }
}
