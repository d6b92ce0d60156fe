using PerfOps.Messaging.Abstractions;
using PerfOps.Monitoring.Live;
using TestBrokers;

namespace PerfOps.Tests.Messaging;

/// <summary>A URL that names several hosts, of which one is down or dies.</summary>
[Collection(nameof(LiveBrokers))]
[NeedsServer]
public sealed class FailoverTests(LiveBrokers brokers)
{
    private const int Count = 1000;

    // The node dies at the first live sample, when nine tenths of the messages are still to be sent.
    private static readonly string Load = $"Iterations: {Count}, Timeout: 3m";

    /// <summary>
    /// Two runs share the one death. The dead node leads both queues, and serves the consumer of one run and the
    /// producer of the other. The broker's own counts are read afterwards, from the nodes that are left.
    /// </summary>
    [Fact]
    public async Task A_run_outlives_a_node_of_a_RabbitMQ_cluster_and_counts_what_the_broker_does()
    {
        var cluster = (RabbitCluster)brokers.Server("cluster");
        const string Route = "QueueType: quorum, Persistent: true, Exchange: copies, ExchangeType: fanout";
        var queue = new Place(cluster.UrlOf(0, 1, 2), Route);
        var witness = new Place(cluster.UrlOf(1), Route);
        var stream = new Place(cluster.UrlOf(0), "QueueType: stream");
        await queue.Create();
        await witness.Create();
        await stream.Create();
        stream = stream with { Url = cluster.UrlOf(2, 0, 1) };

        var waitingRuns = 2;
        Task<PerfResult> Run(Place place) =>
            RunAndInterrupt(
                place,
                () =>
                {
                    if (Interlocked.Decrement(ref waitingRuns) == 0)
                    {
                        cluster.KillNode(0);
                    }
                }
            );
        try
        {
            var results = await Task.WhenAll(Run(queue), Run(stream));

            Assert.All(
                results,
                result =>
                {
                    Assert.Equal((null, Count, 0), (result.AbortReason, result.Total.Count, result.Messages.Lost));
                    Assert.True(result.Messages is { Reconnects: >= 1, DowntimeMs: > 0, LongestGapMs: > 0 });
                    Assert.InRange(result.Row("connect").Ok.Value, 3, int.MaxValue);
                    Assert.Equal(result.Total.Ok, result.Row("confirm").Ok + result.Messages.Unconfirmed);
                }
            );
            var (ofQueue, ofStream) = (results[0].Messages, results[1].Messages);
            var copies = await witness.Depth();
            Show("Quorum queue", ofQueue, copies);
            Assert.Equal((Count, 0), (ofQueue.Published, ofQueue.Unconfirmed));
            Assert.Equal((Count, Count), (copies, ofQueue.Consumed - ofQueue.Duplicated));
            Assert.Equal(0, await queue.Depth());

            // A message that was never confirmed may have reached the stream after its run had ended.
            var stored = (await stream.Browse()).Count;
            Show("Stream", ofStream, stored);
            Assert.InRange(stored - ofStream.Consumed.Value, 0, ofStream.Unconfirmed.Value);
            Assert.InRange(ofStream.Consumed.Value, results[1].Row("confirm").Ok.Value, Count);
        }
        finally
        {
            cluster.Kill();
        }
    }

    [Fact]
    public async Task A_run_on_ActiveMQ_moves_to_the_next_host_when_the_first_dies()
    {
        var second = brokers.On("activemq");
        using var first = new ActiveMqServer();
        first.Start();
        var place = second with { Url = $"{first.Url},{new Uri(second.Url).Authority}" };

        // The brokers share no store, so what the first still held is lost, and is waited for in vain.
        var result = await RunAndInterrupt(place, first.Kill, $"Iterations: {Count / 2}, Timeout: 8s");

        Assert.Equal((null, Count / 2), (result.AbortReason, result.Total.Count));
        Assert.True(
            result.Messages is { Reconnects: >= 1, Duplicated: 0, Consumed: > Count / 4 },
            $"{result.Messages}"
        );
        Assert.Contains(result.Warnings, warning => warning.Contains($"{new Uri(first.Url).Authority}: "));
    }

    [Theory]
    [InlineData("rabbitmq")]
    [InlineData("activemq")]
    [InlineData("amqp1")]
    public async Task A_host_that_is_down_at_the_start_is_passed_over_and_named(string kind)
    {
        var place = brokers.On(kind);
        place = place with { Url = place.Url.Replace("127.0.0.1:", "127.0.0.1:1,127.0.0.1:") };

        var result = await place.Run("Iterations: 5");
        await place.Send(new Message("by hand"u8.ToArray()));

        Assert.Equal((null, 5, 0), (result.AbortReason, result.Messages.Consumed, result.Messages.Reconnects));
        Assert.Single(result.Warnings, warning => warning.Contains("127.0.0.1:1 could not be used"));
        Assert.Single(await place.Receive(1));
    }

    [Fact]
    public async Task When_no_host_answers_the_reason_names_each()
    {
        var result = await new Place("amqp://me:canary-secret@127.0.0.1:1,127.0.0.1:2").Run("Iterations: 5");

        Assert.Matches("cannot be used: 127.0.0.1:1: .+ 127.0.0.1:2: ", result.AbortReason);
        Assert.DoesNotContain("canary", ResultFile.Write(result));
    }

    private static void Show(string what, MessageRow counts, long? stored) =>
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{what}: {counts}; a gap of {counts.LongestGapMs:0} ms; the broker holds {stored}"
        );

    private static Task<PerfResult> RunAndInterrupt(Place place, Action then, string load = null)
    {
        var samples = 0;
        void Take(LiveSample sample)
        {
            if (++samples == 1)
            {
                then();
            }
        }

        return Place.RunPlan(place.Plan(load ?? Load, "Interval: 10ms, Force: true"), Take);
    }
}
