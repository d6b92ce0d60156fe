using PerfOps.Messaging.Abstractions;
using TestBrokers;

namespace PerfOps.Tests.Messaging;

[Collection(nameof(LiveBrokers))]
[NeedsServer]
public sealed class BrokerOptionTests(LiveBrokers brokers)
{
    [Theory]
    [InlineData("activemq", "Topic: true", 100)]
    [InlineData("activemq", "Batch: 7, Persistent: true, Priority: 6, Ttl: 10m", 50)]
    [InlineData("activemq", "AckEvery: 7", 50)]
    [InlineData("activemq", "Ack: auto", 50)]
    [InlineData("amqp1", "Persistent: true, Priority: 6, Ttl: 10m", 50)]
    [InlineData("mosquitto", "Qos: 0", 100)]
    [InlineData("mosquitto", "Qos: 2", 100)]
    [InlineData("mosquitto", "Qos: 2, Version: 3.1.1", 100)]
    [InlineData("mosquitto", "Group: workers", 50)]
    [InlineData("kafka", "Key: '{{uuid}}', Compression: zstd, Linger: 10ms, BatchSize: 2000, Acks: 1", 50)]
    [InlineData("kafka", "Partition: 1, Partitions: 4", 50)]
    [InlineData("pubsub", "OrderingKey: 'k{{rand_int 1 2}}'", 50)]
    public async Task Nothing_is_lost_under_an_option(string kind, string options, long consumed)
    {
        var result = await brokers.On(kind).With(options).Run("Iterations: 50", "Consumers: 2, Force: true");

        Assert.Equal(
            (null, consumed, 0, 0),
            (result.AbortReason, result.Messages.Consumed, result.Messages.Lost, result.Errors.Count)
        );
    }

    [Fact]
    public async Task A_selector_takes_only_what_matches()
    {
        var place = brokers.On("activemq");
        static Message Coloured(string colour) =>
            new("x"u8.ToArray(), new Dictionary<string, string> { ["colour"] = colour });
        await place.Send(Coloured("red"), Coloured("blue"), Coloured("red"));

        var taken = await place.With("Selector: \"colour = 'blue'\"").Receive(1);

        Assert.Equal(("blue", 2), (taken[0].Headers["colour"], await place.Depth()));
    }

    [Fact]
    public async Task A_durable_subscription_keeps_what_came_while_it_was_away()
    {
        var place = brokers.On("activemq").With("Subscription: audit, Persistent: true");
        Assert.Empty(await place.Receive(1, seconds: 0.1));

        await place.Send(new Message("late"u8.ToArray()));

        Assert.Single(await place.Receive(1));
    }

    [Theory]
    [InlineData("rabbitmq")]
    [InlineData("kafka")]
    [InlineData("pubsub")]
    public async Task Destinations_are_listed(string kind)
    {
        var place = brokers
            .On(kind)
            .With(kind == "rabbitmq" ? $"ManagementUri: '{((RabbitServer)brokers.Server(kind)).ManagementUrl}'" : "");
        await place.Send(new Message("x"u8.ToArray()));

        await using var inspector = place.Inspect();

        Assert.Contains(place.Name, await inspector.ListAsync());
    }

    [Fact]
    public async Task The_depth_of_a_Kafka_group_is_its_lag()
    {
        var place = brokers.On("kafka").With($"Group: g{Guid.NewGuid():N}");
        await place.Run("Iterations: 20", "Consumers: 0");

        await place.Receive(15);

        Assert.Equal(5, await place.Depth());
    }

    [Fact]
    public async Task MQTT_works_over_TLS()
    {
        var server = (MosquittoServer)brokers.Server("mosquitto");

        Assert.NotNull((await new Place(server.SecureUrl).Run("Iterations: 1")).AbortReason);
        Assert.Equal(
            1,
            (await new Place(server.SecureUrl, $"CaFile: '{server.CaFile}'").Run("Iterations: 1")).Messages.Consumed
        );
    }

    [Fact]
    public async Task Pulsar_is_sent_the_key_the_delay_and_the_token()
    {
        var server = (PulsarStandIn)brokers.Server("pulsar");
        var place = new Place(server.Url, "Key: customer, DeliverAfter: 1h");

        await place.Run("Iterations: 1, Auth: { Bearer: a-token }");

        Assert.Equal(
            ("customer", "a-token", 0),
            (server.LastMetadata.PartitionKey, server.LastToken, server.SubscriptionsTo(place.Name))
        );
        Assert.InRange(server.LastMetadata.DeliverAtTime - (long)server.LastMetadata.PublishTime, 3_000_000, 3_600_001);
    }
}
