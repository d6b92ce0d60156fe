using RabbitMQ.Client;

namespace PerfOps.Messaging.Brokers.Rabbit;

/// <summary>One channel that publishes, and matches the broker's confirmations with its messages.</summary>
internal sealed class RabbitSender : ISender
{
    // A returned message does not say which one it was. One that is sent by hand goes as it is, without the tag.
    private const string TagHeader = "x-perfops-tag";

    private readonly Dictionary<ulong, TaskCompletionSource> pending = [];
    private readonly RabbitBroker broker;
    private readonly IChannel channel;
    private readonly BasicProperties usual;
    private readonly CachedString exchange;
    private readonly CachedString routingKey;
    private ulong oldest = 1;

    public RabbitSender(RabbitBroker broker, IChannel channel, string destination)
    {
        this.broker = broker;
        this.channel = channel;
        exchange = new(broker.Exchange);
        routingKey = new(broker.RoutingKey ?? destination);
        usual = RabbitProperties.Write(broker.Properties, own: null);
        channel.BasicAcksAsync += (_, ack) => Settle(ack.DeliveryTag, ack.Multiple, null);
        channel.BasicNacksAsync += (_, nack) => Settle(nack.DeliveryTag, nack.Multiple, "Refused by the broker");
        channel.BasicReturnAsync += (_, back) =>
            !broker.Settings.Usage.IsByHand
            && back.BasicProperties.Headers?.TryGetValue(TagHeader, out var tag) == true
            && tag is long number
                ? Settle((ulong)number, false, "Unroutable")
                : FailOldest();
    }

    public async ValueTask<Task?> SendAsync(Message message, CancellationToken cancellation)
    {
        var confirmation = broker.Settings.Usage.Confirms
            ? new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)
            : null;
        var hasUsualProperties = message.Properties is null && !broker.Properties.StampsEach;
        var properties = usual;
        if (!hasUsualProperties || broker.Mandatory || message is not { Headers: null, ContentType: null })
        {
            properties = hasUsualProperties
                ? new BasicProperties(usual)
                : RabbitProperties.Write(broker.Properties, message.Properties);
            properties.ContentType = message.ContentType;
            properties.Headers = message.Headers is null ? null : TableOf(message);
        }

        if (confirmation is not null)
        {
            var tag = await channel.GetNextPublishSequenceNumberAsync(cancellation);
            if (broker is { Mandatory: true, Settings.Usage.IsByHand: false })
            {
                properties.Headers ??= new Dictionary<string, object?>();
                properties.Headers[TagHeader] = (long)tag;
            }

            lock (pending)
            {
                pending[tag] = confirmation;
            }
        }

        await channel.BasicPublishAsync(exchange, routingKey, broker.Mandatory, properties, message.Body, cancellation);
        return confirmation?.Task;
    }

    private static Dictionary<string, object?> TableOf(Message message)
    {
        var table = new Dictionary<string, object?>();
        foreach (var (name, value) in message.HeadersToSend())
        {
            table[name] = value switch
            {
                null or string or byte[] or bool or byte or sbyte or short or ushort or int or uint or long => value,
                float or double or decimal or AmqpTimestamp or BinaryTableValue => value,
                Dictionary<string, object?> or List<object?> when message.Properties is not null => value,
                DateTime moment => new AmqpTimestamp(new DateTimeOffset(moment).ToUnixTimeSeconds()),
                _ => HeaderText.Of(value),
            };
        }

        return table;
    }

    // A return comes before its message's confirmation, and any one failure fails the sending.
    private Task FailOldest()
    {
        lock (pending)
        {
            return pending.Count == 0 ? Task.CompletedTask : Settle(pending.Keys.Min(), false, "Unroutable");
        }
    }

    private Task Settle(ulong tag, bool multiple, string? refusal)
    {
        lock (pending)
        {
            for (var each = multiple ? oldest : tag; each <= tag; each++)
            {
                _ =
                    pending.Remove(each, out var confirmation)
                    && (
                        refusal is null
                            ? confirmation.TrySetResult()
                            : confirmation.TrySetException(new MessageRefusedException(refusal))
                    );
            }

            oldest = multiple || tag == oldest ? Math.Max(oldest, tag + 1) : oldest;
        }

        return Task.CompletedTask;
    }
}
