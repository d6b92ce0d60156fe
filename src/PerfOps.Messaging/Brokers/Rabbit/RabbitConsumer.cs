using RabbitMQ.Client;

namespace PerfOps.Messaging.Brokers.Rabbit;

/// <summary>One channel that is sent messages, or polls for them.</summary>
internal sealed class RabbitConsumer(
    RabbitBroker broker,
    IChannel channel,
    DeliveryHandler deliveries,
    Action<string> broken,
    ConsumerAssignment assignment
) : AsyncDefaultBasicConsumer(channel)
{
    private const string OffsetKey = "x-stream-offset";

    private static readonly TimeSpan ByHandInterval = TimeSpan.FromMilliseconds(20);

    // The broker adds these to a delivery, and they would be false of a copy.
    private static readonly string[] DeliveryHeaders = [OffsetKey, "x-delivery-count"];

    private bool readsStream;
    private Func<ValueTask>? acknowledge;
    private ulong offered;
    private ulong taken;
    private int unacknowledged;

    public static Message Read(
        IReadOnlyBasicProperties properties,
        ReadOnlyMemory<byte> body,
        string routingKey,
        bool withProperties = true
    ) =>
        new(
            body,
            properties.Headers?.ToDictionary(
                pair => pair.Key,
                pair => HeaderText.Of(pair.Value is BinaryTableValue binary ? binary.Bytes : pair.Value)
            ),
            properties.ContentType
        )
        {
            Id = properties.MessageId,
            Properties = withProperties ? RabbitProperties.Read(properties) : null,
            TypedHeaders = withProperties
                ? properties
                    .Headers?.ExceptBy(DeliveryHeaders, pair => pair.Key)
                    .Select(pair => KeyValuePair.Create(pair.Key, HeaderText.Decoded(pair.Value)))
                    .ToList()
                : null,
            Key = routingKey,
        };

    public async Task StartAsync(bool isStream, CancellationToken cancellation)
    {
        var queue = assignment.Destination;
        acknowledge = broker.AutoAck ? null : Acknowledge;
        readsStream = isStream;

        // A consumer would fetch ahead, which uses up deliveries, and its leaving would delete an auto-delete queue.
        if ((broker.Polling ?? (broker.Settings.Usage.IsByHand && !isStream ? ByHandInterval : null)) is { } interval)
        {
            _ = Task.Run(() => PollAsync(queue, interval), CancellationToken.None);
            return;
        }

        var offset = broker.Positions.TryGetValue(assignment, out var next) ? next : broker.Offset.ToArgument();
        await Channel.BasicQosAsync(0, (ushort)broker.Settings.Usage.Prefetch, global: false, cancellation);
        await Channel.BasicConsumeAsync(
            queue,
            broker.AutoAck,
            "",
            false,
            false,
            isStream ? new Dictionary<string, object?> { [OffsetKey] = offset } : null,
            this,
            cancellation
        );
    }

    public async Task StopAsync()
    {
        broker.Positions.TryRemove(assignment, out _);
        if (unacknowledged > 0)
        {
            await Channel.BasicAckAsync(taken, multiple: true);
        }

        await Channel.CloseAsync();
    }

    public override async Task HandleBasicDeliverAsync(
        string consumerTag,
        ulong deliveryTag,
        bool redelivered,
        string exchange,
        string routingKey,
        IReadOnlyBasicProperties properties,
        ReadOnlyMemory<byte> body,
        CancellationToken cancellationToken = default
    )
    {
        offered = deliveryTag;
        var isByHand = broker.Settings.Usage.IsByHand;
        var isTaken = await deliveries.OfferAsync(Read(properties, body, routingKey, isByHand), acknowledge);
        if (
            readsStream
            && isTaken
            && !isByHand
            && properties.Headers?.TryGetValue(OffsetKey, out var at) == true
            && at is long offset
        )
        {
            broker.Positions[assignment] = offset + 1;
        }
    }

    public override Task HandleBasicCancelAsync(string consumerTag, CancellationToken cancellationToken = default)
    {
        broken("The broker ended the subscription, as it does when a queue is deleted.");
        return Task.CompletedTask;
    }

    private ValueTask Acknowledge()
    {
        taken = offered;
        unacknowledged = (unacknowledged + 1) % broker.AckEvery;
        return unacknowledged == 0 ? Channel.BasicAckAsync(taken, multiple: broker.AckEvery > 1) : default;
    }

    private async Task PollAsync(string queue, TimeSpan interval)
    {
        while (Channel.IsOpen && !deliveries.IsClosed)
        {
            if (deliveries.IsSated)
            {
                return;
            }

            if (await Channel.BasicGetAsync(queue, broker.AutoAck) is { } got)
            {
                await HandleBasicDeliverAsync(
                    "",
                    got.DeliveryTag,
                    got.Redelivered,
                    got.Exchange,
                    got.RoutingKey,
                    got.BasicProperties,
                    got.Body
                );
            }
            else
            {
                await Task.Delay(interval);
            }
        }
    }
}
