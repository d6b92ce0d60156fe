using PerfOps.Messaging.Abstractions;
using RabbitMQ.Client;
using TestBrokers;

namespace PerfOps.Tests.Messaging;

/// <summary>Looking at a live RabbitMQ changes nothing, and receiving takes only what was asked for.</summary>
[Collection(nameof(LiveBrokers))]
[NeedsServer]
public sealed class HarmlessTests(LiveBrokers brokers)
{
    private static readonly string[] Kinds = ["rabbitmq", "amqp1", "rabbitmq4", "amqp1-4"];
    private static readonly string[] Shapes =
    [
        "QueueType: classic",
        "QueueType: quorum, QueueArguments: { x-delivery-limit: 0 }",
        "QueueType: stream",
        "AutoDelete: true, Durable: false",
    ];

    public static TheoryData<string> Protocols => [.. Kinds];

    public static MatrixTheoryData<string, string> Queues => new(Kinds, Shapes);

    [Theory]
    [MemberData(nameof(Queues))]
    public async Task Looks_change_nothing_and_receiving_takes_exactly_its_count(string kind, string shape)
    {
        var place = brokers.On(kind);
        var owner = await Filled(place, shape, 12);
        var isStream = shape.Contains("stream");

        for (var look = 0; look < 25; look++)
        {
            await place.Depth();
            await using var client = place.Inspect();
            var seen = 0;
            var refusal = await Record.ExceptionAsync(() => client.BrowseAsync(place.Name, _ => ++seen < 3));
            Assert.True(
                shape.Contains("quorum") ? refusal.Message.Contains("quorum queue") : seen == 3,
                refusal?.Message
            );
        }

        List<Message> taken = [.. await place.Receive(1), .. await place.Receive(1), .. await place.Receive(3)];

        Assert.Equal(isStream ? [0, 0, 0, 1, 2] : [0, 1, 2, 3, 4], taken.Select(Number));
        Assert.Equal(
            Enumerable.Range(0, 12).Skip(isStream ? 0 : 5),
            (await owner.Receive(13, seconds: 1)).Select(Number)
        );
    }

    [Theory]
    [InlineData("rabbitmq")]
    [InlineData("rabbitmq4")]
    public async Task Over_STOMP_it_is_harmless_or_refused(string kind)
    {
        var server = (RabbitServer)brokers.Server(kind);
        var plain = new Place(server.StompUrl);
        var fragile = new Place(server.StompUrl);
        var plainOwner = await Filled(plain with { Url = server.Url }, Shapes[0], 4);
        var fragileOwner = await Filled(fragile with { Url = server.Url }, Shapes[3], 4);

        await Assert.ThrowsAsync<PerfOpsException>(plain.Browse);
        await Assert.ThrowsAsync<PerfOpsException>(() => fragile.Receive(1));
        await Assert.ThrowsAsync<PerfOpsException>(() =>
            (fragile with { Name = $"/amq/queue/{fragile.Name}" }).Receive(1)
        );

        Assert.Equal([0, 1], (await plain.Receive(2)).Select(Number));
        Assert.Equal([2, 3], (await plainOwner.Receive(3, seconds: 1)).Select(Number));
        Assert.Equal(4, await fragileOwner.Depth());
    }

    [Theory]
    [MemberData(nameof(Protocols))]
    public async Task A_mistyped_name_makes_nothing_and_a_run_removes_its_own_queue(string kind)
    {
        var place = brokers.On(kind);
        await using var client = place.Inspect();

        await Assert.ThrowsAsync<PerfOpsException>(() => client.SendAsync(place.Name, new Message("a"u8.ToArray())));
        await Assert.ThrowsAsync<PerfOpsException>(() => place.Receive(1));
        await Assert.ThrowsAsync<PerfOpsException>(place.Browse);
        Assert.Equal(3, (await place.Run("Iterations: 3")).Messages.Consumed);

        Assert.Contains("no queue", (await Assert.ThrowsAsync<PerfOpsException>(place.Depth)).Message);
        Assert.Contains((await place.Run("Iterations: 3", "Consumers: 0")).Warnings, text => text.Contains("-Keep"));
    }

    [Theory]
    [MemberData(nameof(Protocols))]
    public async Task Even_a_forced_run_does_not_delete_an_auto_delete_queue(string kind)
    {
        var place = brokers.On(kind);
        var owner = await Filled(place, Shapes[3], 4);

        Assert.Contains("auto-delete", (await place.Run("Iterations: 1", "Producers: 0, Force: true")).AbortReason);
        Assert.Equal(4, await owner.Depth());
    }

    [Theory]
    [InlineData("amqp1", "Topic: true")]
    [InlineData("amqp1-4", "Topic: true")]
    [InlineData("rabbitmq4", "Exchange: amq.topic")]
    public async Task Publishing_to_an_exchange_that_was_there_needs_consent(string kind, string options)
    {
        var place = brokers.On(kind).With(options);

        Assert.Contains("-Force", (await place.Run("Iterations: 3")).AbortReason);
        Assert.Equal(3, (await place.Run("Iterations: 3", "Force: true")).Messages.Consumed);
    }

    [Theory]
    [InlineData("rabbitmq")]
    [InlineData("rabbitmq4")]
    public async Task Headers_keep_their_types_when_a_message_is_moved(string kind)
    {
        var (source, target) = (brokers.On(kind), brokers.On(kind));
        var headers = new Dictionary<string, object>
        {
            ["count"] = 7,
            ["big"] = 7L,
            ["flag"] = true,
            ["none"] = null,
            ["ratio"] = 0.5,
            ["at"] = new AmqpTimestamp(1_700_000_000),
            ["raw"] = new byte[] { 255, 0 },
            ["list"] = new List<object>
            {
                1,
                new Dictionary<string, object> { ["a"] = 2L },
            },
        };
        await using var connection = await new ConnectionFactory { Uri = new(source.Url) }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        await channel.QueueDeclareAsync(source.Name, true, false, false);
        await channel.BasicPublishAsync(
            "",
            source.Name,
            true,
            new BasicProperties { Headers = headers },
            new byte[] { 1 }
        );

        await target.Send([.. await source.Receive(1)]);

        var moved = (await channel.BasicGetAsync(target.Name, autoAck: true)).BasicProperties.Headers;
        Assert.Equal(headers.Keys.Order(), moved.Keys.Order());
        Assert.All(headers, header => Assert.Equal(header.Value?.GetType(), moved[header.Key]?.GetType()));
        Assert.All(headers, header => Assert.Equivalent(header.Value, moved[header.Key], strict: true));
    }

    [Fact]
    public async Task An_AMQP_1_message_keeps_its_kind_of_body_and_its_properties()
    {
        var (source, target) = (brokers.On("amqp1-4"), brokers.On("amqp1-4"));
        var sent = new Amqp.Message("text") { Properties = new() { CorrelationId = "c1" } };
        await source.Send(new Message(default) { Original = sent, TypedHeaders = [new("count", 7L)] });

        await target.Send([.. await source.Receive(1)]);

        var moved = (Amqp.Message)Assert.Single(await target.Receive(1)).Original;
        Assert.Equal(
            ("text", "c1", 7L),
            (moved.Body, moved.Properties.CorrelationId, moved.ApplicationProperties["count"])
        );
    }

    [Fact]
    public async Task What_another_consumer_takes_is_not_called_lost()
    {
        var place = brokers.On("rabbitmq4");
        await using var connection = await new ConnectionFactory { Uri = new(place.Url) }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        await channel.QueueDeclareAsync(place.Name, true, false, false);
        await channel.BasicConsumeAsync(place.Name, autoAck: true, new AsyncDefaultBasicConsumer(channel));

        var result = await place.Run("Iterations: 20, Timeout: 4s", "Force: true");

        Assert.Equal((null, 20), (result.Messages.Lost, result.Row("consume").Count));
        Assert.Contains(result.Warnings, warning => warning.Contains("another consumer"));
    }

    [Fact]
    public async Task A_queue_of_another_type_than_the_stated_one_is_refused()
    {
        var place = brokers.On("rabbitmq4");
        await Filled(place, Shapes[0], 1);

        Assert.Contains(
            "as a classic",
            (await place.With("QueueType: quorum").Run("Iterations: 1", "Force: true")).AbortReason
        );
    }

    private static int Number(Message message) => message.Body.Span[0];

    /// <returns>The same queue over AMQP 0-9-1.</returns>
    private static async Task<Place> Filled(Place place, string shape, int count)
    {
        var owner = (place with { Url = place.Url.Replace("amqp1:", "amqp:") }).With(shape);
        await owner.Send([.. Enumerable.Range(0, count).Select(number => new Message(new[] { (byte)number }))]);
        return owner;
    }
}
