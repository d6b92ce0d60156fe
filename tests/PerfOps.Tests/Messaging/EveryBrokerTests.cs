using System.Text;
using PerfOps.Messaging.Abstractions;
using PerfOps.Tests.Results;

namespace PerfOps.Tests.Messaging;

/// <summary>What every adapter must do.</summary>
[Collection(nameof(LiveBrokers))]
[NeedsServer]
public sealed class EveryBrokerTests(LiveBrokers brokers)
{
    public static TheoryData<string> All =>
        ["rabbitmq", "activemq", "amqp1", "mosquitto", "kafka", "pubsub", "pulsar", "rabbitmq4", "amqp1-4", "emulator"];

    public static TheoryData<string> Storing =>
        ["rabbitmq", "activemq", "amqp1", "kafka", "pubsub", "pulsar", "rabbitmq4", "amqp1-4", "emulator"];

    // Pulsar's client has a race that about one run in a hundred meets.
    [Fact]
    public Task A_Pulsar_subscription_is_removed_however_quickly_its_consumer_is_used() =>
        Parallel.ForAsync(0, 200, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (_, _) =>
        {
            var result = await brokers.On("pulsar").Run("Iterations: 30", "Producers: 3");
            Assert.All(result.Warnings, warning => Assert.False(warning.Contains("removed"), warning));
        });

    [Theory]
    [MemberData(nameof(All))]
    public async Task Every_message_is_published_confirmed_and_consumed_once(string kind)
    {
        var result = await brokers.On(kind).Run("Iterations: 300", "Producers: 3");

        Assert.Null(result.AbortReason);
        Assert.Equal(
            [("publish", 300, 300), ("confirm", 300, 300), ("consume", 300, 300), ("connect", 4, 4)],
            result.Series.Select(row => (row.Name, row.Count, row.Ok))
        );
        Assert.Equal(
            (300, 0, 0, 0),
            (result.Total.Count, result.Messages.Lost, result.Messages.Duplicated, result.Messages.Reordered)
        );
        Assert.All(result.Summaries.SkipLast(1), series =>
            Assert.True(series.Seconds * 1010 >= new SeriesRow(series).MaxMs)
        );
        Assert.All(result.Warnings, warning => Assert.False(warning.Contains("removed"), warning));
        Assert.Equal(ResultFile.Write(result), ResultFile.Write(ResultFile.Read(ResultFile.Write(result), "saved")));
        Assert.True(ResultFileTests.Follows(ResultFile.Write(result)));
        Assert.NotNull(result.Messages.LongestGapMs);
    }

    [Theory]
    [MemberData(nameof(All))]
    public async Task Templated_messages_reach_every_destination_of_a_pattern(string kind)
    {
        var place = brokers.On(kind);

        var result = await (place with { Name = place.Name + "-{1..2}" }).Run(
            "Iterations: 40",
            "Consumers: 4, Connections: 2, Json: { id: '{{uuid}}' }, Headers: { a: 'b:c' }"
        );

        Assert.Equal(
            (null, kind == "mosquitto" ? 80 : 40, 0),
            (result.AbortReason, result.Messages.Consumed, result.Messages.Lost)
        );
    }

    [Theory]
    [MemberData(nameof(Storing))]
    public async Task Either_side_runs_alone_and_consumers_stop_at_their_count(string kind)
    {
        var place = Stored(kind);

        var sent = await place.Run("Iterations: 20", "Consumers: 0");
        var taken = await place.Run("Iterations: 15", "Producers: 0, Force: true");

        Assert.Equal((20, null, null), (sent.Messages.Published, sent.Messages.Consumed, sent.Messages.Lost));
        Assert.Equal((null, 15, null), (taken.AbortReason, taken.Total.Count, taken.Messages.Lost));
        Assert.NotNull(taken.Total.P50Ms);
        Assert.Equal(kind == "kafka" ? 20 : 5, (await place.Receive(30, seconds: 3)).Count);
    }

    [Theory]
    [MemberData(nameof(Storing))]
    public async Task Bodies_and_headers_arrive_as_they_were_sent(string kind)
    {
        var place = Stored(kind);
        byte[] body = [0, 255, 10, .. Encoding.UTF8.GetBytes("é")];

        await place.Send(new Message(body, new Dictionary<string, string> { ["note"] = "é:\n\\c" }));

        var received = Assert.Single(await place.Receive(1));
        Assert.Equal(body, received.Body.ToArray());
        Assert.Equal("é:\n\\c", received.Headers["note"]);
    }

    [Theory]
    [InlineData("rabbitmq")]
    [InlineData("activemq")]
    [InlineData("amqp1")]
    [InlineData("kafka")]
    [InlineData("pulsar")]
    public async Task Browsing_consumes_nothing(string kind)
    {
        var place = Stored(kind);

        await place.Send(new("a"u8.ToArray()), new("b"u8.ToArray()));

        Assert.Equal(2, (await place.Browse()).Count);
        Assert.Equal(2, (await place.Receive(2)).Count);
    }

    [Theory]
    [InlineData("rabbitmq")]
    [InlineData("activemq")]
    [InlineData("amqp1")]
    [InlineData("amqp1-4")]
    [InlineData("emulator")]
    [InlineData("pubsub")]
    [InlineData("pulsar")]
    public async Task Somebody_elses_messages_are_left_without_consent(string kind)
    {
        var place = Stored(kind);
        await place.Send(new Message("precious"u8.ToArray()));

        var result = await place.Run("Iterations: 5");

        Assert.Contains("-Force", result.AbortReason);
        Assert.Equal("precious"u8.ToArray(), Assert.Single(await place.Receive(1)).Body.ToArray());
    }

    [Theory]
    [InlineData("rabbitmq")]
    [InlineData("activemq")]
    [InlineData("mosquitto")]
    [InlineData("pubsub")]
    [InlineData("pulsar")]
    public async Task A_run_resumes_after_a_restart_and_counts_the_gap(string kind)
    {
        var (server, restart) = (brokers.Server(kind), default(Task));
        var place = brokers.On(kind);
        Assert.SkipUnless(place.Url == server.Url, "A real broker is not ours to restart.");

        // The count, not a duration, ends the run, so it is still going when the broker is back.
        var result = await Place.RunPlan(place.Plan("Iterations: 40, Timeout: 3m", "Interval: 100ms"), _ => restart ??=
                Task.Run(() =>
                {
                    server.Kill();
                    server.Start();
                }));
        await restart;

        Assert.Equal((null, 40), (result.AbortReason, result.Total.Count));
        Assert.True(result.Messages is { Reconnects: >= 1, DowntimeMs: > 0, Consumed: > 20 }, $"{result.Messages}");
        Assert.Equal(result.Total.Ok, result.Row("confirm").Ok + result.Messages.Unconfirmed);
    }

    [Theory]
    [InlineData("amqp://me:canary-secret@127.0.0.1:1", "")]
    [InlineData("amqp1://me:canary-secret@127.0.0.1:1", "")]
    [InlineData("stomp://me:canary-secret@127.0.0.1:1", "")]
    [InlineData("mqtt://me:canary-secret@127.0.0.1:1", "")]
    [InlineData("kafka://me:canary-secret@127.0.0.1:1", "")]
    [InlineData("pulsar://me:canary-secret@127.0.0.1:1", "")]
    [InlineData("pubsub://project", "EmulatorHost: '127.0.0.1:1'")]
    public async Task A_broker_that_is_not_there_aborts_the_run_and_shows_no_secret(string url, string options)
    {
        var result = await new Place(url, options).Run("Iterations: 5");

        Assert.Contains("cannot be used", result.AbortReason);
        Assert.DoesNotContain("canary", ResultFile.Write(result));
    }

    // These two keep messages only for a subscription that exists.
    private Place Stored(string kind) =>
        brokers.On(kind).With(kind is "pubsub" or "emulator" or "pulsar" ? $"Subscription: s{Guid.NewGuid():N}" : "");
}
