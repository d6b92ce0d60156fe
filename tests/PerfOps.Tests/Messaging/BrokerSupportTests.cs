using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using PerfOps.Messaging.Abstractions;
using PerfOps.Messaging.Brokers;

namespace PerfOps.Tests.Messaging;

public class BrokerSupportTests
{
    [Theory]
    [InlineData("kafka://a", "", "Prefetch: 5", "Prefetch cannot be given")]
    [InlineData("kafka://a", "Acks: 0", "ConfirmWindow: 5", "confirms nothing")]
    [InlineData("pulsar://a", "", "ContentType: text/plain", "ContentType cannot be given")]
    [InlineData("mqtt://a", "Version: 3.1.1", "Prefetch: 5", "would ignore")]
    [InlineData("mqtt://a/topic", "", "", "A path in the URL")]
    [InlineData("mqtt://a,b", "", "", "Several hosts")]
    [InlineData("amqp://a", "AutoAck: true", "Prefetch: 5", "would ignore")]
    [InlineData("pubsub://me:word@a", "EmulatorHost: localhost", "", "A user and password")]
    public void A_setting_that_the_broker_would_ignore_is_refused(
        string url,
        string options,
        string queue,
        string why
    ) => Assert.Contains(why, Make.Refusal(() => Make.Plan(new Place(url, options).Plan("Duration: 1", queue))));

    /// <summary>With PERFOPS_WRITE_DOCS set, this writes the table.</summary>
    [Fact]
    public void The_manual_has_the_table_that_is_enforced()
    {
        var brokers = BrokerList.Supports.ToList();
        static string Row(string head, IEnumerable<string> cells) => $"| {string.Join(" | ", cells.Prepend(head))} |\n";
        var table =
            Row("Setting", brokers.Select(broker => broker.Name))
            + Row("---", brokers.Select(_ => "---"))
            + string.Concat(
                BrokerSupport.Settings.Select(one =>
                    Row(one, brokers.Select(broker => broker.Lacks.Contains(one) ? "No" : "Yes"))
                )
            );
        var file = Path.Combine(AppContext.BaseDirectory, "../../../../../docs/queues.md");
        if (Environment.GetEnvironmentVariable("PERFOPS_WRITE_DOCS") is not null)
        {
            File.WriteAllText(file, Regex.Replace(File.ReadAllText(file), @"\| Setting \|.*\n(\|.*\n)*", table));
        }

        Assert.Contains(table, File.ReadAllText(file).ReplaceLineEndings("\n"));
    }

    [Fact]
    [NeedsServer]
    public async Task A_STOMP_broker_that_promises_heartbeats_and_falls_silent_is_given_up()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var endpoint = new Place($"stomp://{listener.LocalEndpoint}", "Heartbeat: 1s").Endpoint();
        var cause = new TaskCompletionSource<string>();
        var stop = TestContext.Current.CancellationToken;

        var connecting = endpoint.Broker.ConnectAsync(endpoint.Hosts[0], why => cause.TrySetResult(why), stop);
        using var client = await listener.AcceptTcpClientAsync(stop);
        await client.GetStream().WriteAsync("CONNECTED\nheart-beat:1000,0\n\n\0\n"u8.ToArray(), stop);
        await using var connection = await connecting;

        Assert.Contains("missed its heartbeats", await cause.Task.WaitAsync(TimeSpan.FromMinutes(2), stop));
    }

    [Fact]
    [NeedsServer]
    public async Task MQTT_keeps_to_the_brokers_Receive_Maximum()
    {
        const byte ReceiveMaximum = 0x21;
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var published = 0;
        async Task ServeWithoutAcknowledging(TcpClient client)
        {
            using var stream = client.GetStream();
            var head = new byte[2];
            while (await stream.ReadAtLeastAsync(head, 2, throwOnEndOfStream: false) == 2)
            {
                await stream.ReadExactlyAsync(new byte[head[1]]);
                if (head[0] == 0x10)
                {
                    await stream.WriteAsync(new byte[] { 0x20, 6, 0, 0, 3, ReceiveMaximum, 0, 3 });
                }
                else if (head[0] >> 4 == 3)
                {
                    Interlocked.Increment(ref published);
                }
            }
        }

        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = ServeWithoutAcknowledging(await listener.AcceptTcpClientAsync());
            }
        });

        await new Place($"mqtt://{listener.LocalEndpoint}").Run("Duration: 1s, Timeout: 2s", "Consumers: 0, Size: 30");

        Assert.InRange(published, 1, 3);
    }
}
