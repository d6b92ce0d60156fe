using PerfOps.Messaging.Abstractions;
using RabbitMQ.Client;

namespace PerfOps.Messaging.Brokers.Rabbit;

/// <summary>One channel that is sent messages, or polls for them.</summary>
internal sealed class RabbitConsumer(
    RabbitBroker broker,
    IChannel channel,
    DeliveryHandler deliveries,
    Action<string> broken
) : AsyncDefaultBasicConsumer(channel)
{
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
            properties.Headers?.ToDictionary(pair => pair.Key, pair => RabbitBroker.Text(pair.Value)),
            properties.ContentType
        )
        {
            Id = properties.MessageId,
            Properties = withProperties ? RabbitProperties.Read(properties) : null,
            Key = routingKey,
        };

    public async Task StartAsync(string queue, object offset, CancellationToken cancellation)
    {
        acknowledge = broker.AutoAck ? null : Acknowledge;

        // Fetching ahead would use up a delivery of messages that are then not taken.
        if (
            (
                broker.Polling
                ?? (broker is { Settings.Usage.IsByHand: true, IsStream: false } ? TimeSpan.FromMilliseconds(20) : null)
            ) is
            { } interval
        )
        {
            _ = Task.Run(() => PollAsync(queue, interval), CancellationToken.None);
            return;
        }

        await Channel.BasicQosAsync(0, (ushort)broker.Settings.Usage.Prefetch, global: false, cancellation);
        await Channel.BasicConsumeAsync(
            queue,
            broker.AutoAck,
            "",
            false,
            false,
            broker.IsStream ? new Dictionary<string, object?> { ["x-stream-offset"] = offset } : null,
            this,
            cancellation
        );
    }

    public async Task StopAsync()
    {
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
        await deliveries.OfferAsync(Read(properties, body, routingKey, broker.Settings.Usage.IsByHand), acknowledge);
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
