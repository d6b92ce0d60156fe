using System.Buffers.Text;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Messaging.Abstractions;
using PerfOps.Monitoring.Live;
using TestBrokers;

namespace PerfOps.Tests.Messaging;

[Collection(nameof(LiveBrokers))]
[NeedsServer]
public sealed class RabbitTests(LiveBrokers brokers)
{
    private RabbitServer Server => (RabbitServer)brokers.Server("rabbitmq");

    [Theory]
    [InlineData("QueueType: quorum, Persistent: true", 100)]
    [InlineData("QueueType: stream", 200)]
    [InlineData("Exchange: events, ExchangeType: topic, RoutingKey: a.b, Mandatory: true", 100)]
    [InlineData("AckEvery: 7", 100)]
    [InlineData("AutoAck: true", 100)]
    [InlineData("Polling: 5ms, Properties: { Priority: 3, Expiration: 10m, Type: order }", 100)]
    public async Task Each_way_of_using_it_delivers_everything_and_leaves_nothing(string options, long consumed)
    {
        var place = brokers.On("rabbitmq").With(options);

        var result = await place.Run("Iterations: 100", "Consumers: 2");

        Assert.Equal(
            (null, consumed, 0, 0),
            (result.AbortReason, result.Messages.Consumed, result.Messages.Lost, result.Messages.Unconfirmed)
        );
        Assert.Contains("there is no queue", (await Assert.ThrowsAsync<PerfOpsException>(place.Depth)).Message);
    }

    [Fact]
    public async Task A_queue_that_was_there_stays_and_is_empty_after_batched_acks()
    {
        var place = brokers.On("rabbitmq").With("AckEvery: 7");
        await place.Send(new Message("old"u8.ToArray()));

        var result = await place.Run("Iterations: 30", "Force: true");

        Assert.Equal((30, 0), (result.Messages.Consumed, await place.Depth()));
        Assert.Contains(result.Warnings, warning => warning.Contains("1 message that this run did not publish"));
    }

    [Fact]
    public async Task What_a_full_queue_drops_is_counted_exactly_and_fails_the_gate()
    {
        var result = await brokers
            .On("rabbitmq")
            .With("QueueArguments: { x-max-length: 5 }")
            .Run("Iterations: 500, Timeout: 8s", "Prefetch: 1, ConsumerDelay: 200ms");

        Assert.InRange(result.Messages.Lost.Value, 1, 494);
        Assert.Equal(500, result.Messages.Consumed + result.Messages.Lost);
        Assert.Equal(
            (Verdict.Fail, Verdict.Pass),
            (result.Judge("errors < 1%").Verdict, result.Judge("lost < 500").Verdict)
        );
    }

    [Fact]
    public async Task What_a_full_queue_refuses_is_unconfirmed_and_not_lost()
    {
        var result = await brokers
            .On("rabbitmq")
            .With("QueueArguments: { x-max-length: 5, x-overflow: reject-publish }")
            .Run("Iterations: 20", "Consumers: 0");

        Assert.Equal((15, "Refused by the broker"), (result.Messages.Unconfirmed, result.Errors[0].Cause));
    }

    [Fact]
    public async Task A_rule_on_the_totals_errors_sees_refusals()
    {
        var result = await brokers.On("rabbitmq").With("Predeclared: true").Run("Iterations: 10", "Consumers: 0");

        Assert.Equal(Verdict.Fail, result.Judge("total: errors < 1%").Verdict);
    }

    [Fact]
    public async Task The_copies_of_a_fanout_are_owed_and_are_no_duplicates()
    {
        var place = brokers.On("rabbitmq").With("Exchange: fan, ExchangeType: fanout");

        var result = await (place with { Name = place.Name + "{1..3}" }).Run("Iterations: 30", "Consumers: 4");

        Assert.Equal((90, 0, 0), (result.Messages.Consumed, result.Messages.Duplicated, result.Messages.Lost));
    }

    [Fact]
    public async Task A_mandatory_message_with_no_route_fails()
    {
        var result = await brokers
            .On("rabbitmq")
            .With("Predeclared: true, Mandatory: true")
            .Run("Iterations: 10", "Consumers: 0");

        Assert.Equal(("Unroutable", 10), (result.Errors[0].Cause, result.Errors[0].Count));
    }

    [Fact]
    public async Task A_slow_consumer_shows_as_growing_latency_and_backlog()
    {
        var result = await brokers.On("rabbitmq").Run("Rate: 50, Duration: 2s", "ConsumerRate: 20");

        // Each message gets a turn of 50 ms, and the last was due within 2 s. A slow machine only adds to its wait.
        var consumed = result.Row("consume");
        var lastWaitMs = (50 * (consumed.Ok - 2)) - 2000;
        Assert.Equal(100, consumed.Ok + result.Total.Dropped);
        Assert.True(consumed.MaxMs > lastWaitMs);
        Assert.True(result.Timeline.Last(row => row.Ok > 0).P50Ms > lastWaitMs - 1000);
        Assert.True(result.Figure("total", "backlog_max") > 20 - result.Total.Dropped && consumed.Rps < 21);
    }

    [Fact]
    public async Task What_has_not_come_when_the_drain_ends_counts_as_failed()
    {
        var result = await brokers.On("rabbitmq").Run("Iterations: 50, Timeout: 2s", "ConsumerDelay: 1m");

        Assert.Equal((49, 49, null), (result.Messages.Backlog, result.Row("consume").Failed, result.Messages.Lost));
    }

    [Fact]
    public async Task A_broker_that_stays_dead_ends_the_run_with_the_unconfirmed_counted()
    {
        var result = await Place.RunPlan(brokers.On("rabbitmq").Plan("Duration: 10m, Timeout: 3s"), _ => Server.Kill());
        Server.Start();

        Assert.Contains("The broker was away", result.AbortReason);
        Assert.Equal(result.Total.Ok, result.Row("confirm").Ok + result.Messages.Unconfirmed);
    }

    [Fact]
    public async Task A_stream_is_read_from_an_offset()
    {
        var place = brokers.On("rabbitmq").With("QueueType: stream");
        await place.Send([.. "abc".Select(letter => new Message(new[] { (byte)letter }))]);

        Assert.Equal((byte)'c', Assert.Single(await place.With("Offset: 2").Receive(1)).Body.Span[0]);
    }

    [Fact]
    public async Task A_stream_is_read_from_a_moment()
    {
        var place = brokers.On("rabbitmq").With("QueueType: stream");
        await place.Send(new Message("old"u8.ToArray()));

        // A stream's timestamps are asked for in whole seconds.
        var moment = DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds() + 1);
        while (DateTimeOffset.UtcNow <= moment.AddMilliseconds(50))
        {
            await Task.Delay(20, TestContext.Current.CancellationToken);
        }

        await place.Send(new Message("new"u8.ToArray()));

        Assert.Equal("new"u8.ToArray(), (await place.With($"Offset: '{moment:O}'").Receive(1))[0].Body.ToArray());
        Assert.Equal("old"u8.ToArray(), (await place.With("Offset: 1h").Receive(1))[0].Body.ToArray());
    }

    [Fact]
    public async Task The_timestamp_the_user_and_templated_properties_reach_the_broker()
    {
        var place = brokers.On("rabbitmq");
        var before = DateTimeOffset.UtcNow.ToUnixTimeSeconds();

        await place
            .With("Properties: { Timestamp: '2007-12-03T10:15:30+01:00', UserId: guest }")
            .Run("Iterations: 1", "Consumers: 0");
        await place
            .With("Properties: { Timestamp: now, MessageId: 'm{{iteration_number}}' }")
            .Run("Iterations: 2", "Consumers: 0");

        var properties = (await place.Browse()).ConvertAll(message => message.Properties);
        Assert.Equal(("1196673330", "guest"), (properties[0]["Timestamp"], properties[0]["UserId"]));
        Assert.Equal(["m1", "m2"], properties.Skip(1).Select(one => one["MessageId"]));
        Assert.InRange(
            long.Parse(properties[2]["Timestamp"], CultureInfo.InvariantCulture),
            before,
            DateTimeOffset.UtcNow.ToUnixTimeSeconds()
        );
    }

    [Fact]
    public async Task A_copy_does_not_claim_the_user_of_its_original()
    {
        var place = brokers.On("rabbitmq");

        await place.Send(
            new Message("x"u8.ToArray()) { Properties = new Dictionary<string, string> { ["UserId"] = "other" } }
        );

        Assert.DoesNotContain("UserId", Assert.Single(await place.Browse()).Properties);
    }

    [Fact]
    public async Task A_consumer_works_for_as_long_as_its_stage_says()
    {
        var result = await brokers
            .On("rabbitmq")
            .Run(
                "Iterations: 20, Timeout: 2s",
                "Interval: 100ms, ConsumerDelay: [{ Delay: 0, Duration: 1s }, { Delay: 1h, Duration: 1h }]"
            );

        // The eleventh message is due in the second stage, and the consumer does not get past it.
        Assert.InRange(result.Messages.Consumed.Value, 1, 12);
        Assert.Equal((20 - result.Messages.Consumed, null), (result.Messages.Backlog, result.Messages.LongestGapMs));
    }

    [Fact]
    public async Task The_live_samples_hold_the_backlog_and_the_brokers_depth()
    {
        var samples = new List<LiveSample>();
        var plan = brokers.On("rabbitmq").Plan("Iterations: 50, Timeout: 3s", "Prefetch: 5, ConsumerDelay: 1h");

        await Place.RunPlan(plan, samples.Add);

        Assert.Equal(49, samples[^1].Backlog);
        Assert.Contains(45, samples.Select(sample => sample.Depth));
    }

    [Fact]
    public async Task Connections_count_once_and_are_judged_only_by_name()
    {
        var result = await brokers.On("rabbitmq").Run("Rate: 20, Duration: 500ms, WarmUp: 200ms", "Producers: 2");
        var runs = result.Data.Runs.Select(run => run with { Series = [.. run.Series.SkipLast(1)] });
        var withoutConnect = new PerfResult(result.Data with { Runs = [.. runs] });

        Assert.Equal(3, result.Row("connect").Ok);
        Assert.Equal(result.Messages.Published, result.Total.Ok);
        Assert.Equal(result.Messages.Consumed, result.Timeline.Sum(row => row.Ok));
        Assert.Equal("consume", SeriesSummary.Output(result.Data.Runs[0]).Name);
        Assert.Equal("connect", result.WorstSeries().Last().Name);
        Assert.DoesNotContain("connect", result.Judge("p95 < 1h").Checks.Select(check => check.Series));
        Assert.Equal(Verdict.Fail, result.Judge("connect: max < 1us").Verdict);
        var naming = new Tolerance { Entries = [new("here", "connect", null, [new(["p50"])], [])] };
        Assert.Contains(BaselineComparison.Compare(result, result, naming).Comparisons, row => row.Series == "connect");
        Assert.All(
            [result, withoutConnect],
            baseline =>
                Assert.DoesNotContain(
                    "connect",
                    BaselineComparison.Compare(result, baseline, new()).Comparisons.Select(row => row.Series)
                )
        );
    }

    [Fact]
    public async Task TLS_is_validated_unless_an_authority_is_named()
    {
        var place = new Place(Server.SecureUrl);

        Assert.Contains("certificate", (await place.Run("Iterations: 1")).AbortReason);
        Assert.Equal(1, (await place.With($"CaFile: '{Server.CaFile}'").Run("Iterations: 1")).Messages.Consumed);
    }

    [Fact]
    public async Task A_token_from_OAuth_signs_in()
    {
        static string Part(string json) => Base64Url.EncodeToString(Encoding.UTF8.GetBytes(json));
        var claims =
            $$"""{"sub":"me","aud":["rabbitmq"],"exp":{{DateTimeOffset.UtcNow.AddHours(1).ToUnixTimeSeconds()}},"scope":"rabbitmq.configure:*/* rabbitmq.read:*/* rabbitmq.write:*/*"}""";
        var unsigned = $"{Part("""{"alg":"HS256","kid":"k"}""")}.{Part(claims)}";
        var token =
            $"{unsigned}.{Base64Url.EncodeToString(HMACSHA256.HashData(Encoding.UTF8.GetBytes(RabbitServer.TokenKey), Encoding.UTF8.GetBytes(unsigned)))}";
        await using var provider = await Servers.Kestrel(context =>
            context.Response.WriteAsync($$"""{"access_token":"{{token}}","expires_in":3600}""")
        );

        var result = await new Place(Server.Url.Replace("guest:guest", "nobody:wrong")).Run(
            $"Iterations: 3, Auth: {{ TokenUri: '{provider.Url()}', ClientId: me, ClientSecret: secret }}"
        );

        Assert.Equal((null, 3), (result.AbortReason, result.Messages.Consumed));
    }

    [Fact]
    public async Task A_step_whose_connection_breaks_fails_without_waiting_for_its_confirmation()
    {
        var place = brokers.On("rabbitmq");
        var step = $"{{ Publish: {place.Name}, Option: {{ Properties: {{ UserId: other }} }} }}";

        var result = await Place.RunPlan(
            $"{{ BaseUri: '{place.Url}', Users: 1, Iterations: 2, Scenarios: {{ Name: s, Steps: [{step}] }} }}"
        );

        Assert.Equal(("Connection lost", 2), (result.Errors[0].Cause, result.Errors[0].Count));
        Assert.Contains(result.Warnings, warning => warning.Contains("impersonator"));
    }

    [Fact]
    public async Task Steps_of_a_journey_publish_and_consume()
    {
        var place = brokers.On("rabbitmq");

        var result = await Place.RunPlan(
            $"{{ BaseUri: '{place.Url}', Users: 2, Iterations: 20, Scenarios: {{ Name: s, Steps: [{{ Name: out, Publish: {place.Name}, Body: abc }}, {{ Name: in, Consume: {place.Name} }}] }} }}"
        );

        Assert.Equal((20, 20, 60), (result.Row("s/out").Ok, result.Row("s/in").Ok, result.Total.BytesReceived));
        await Assert.ThrowsAsync<PerfOpsException>(place.Depth);
    }
}
