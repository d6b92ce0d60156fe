using Amqp;
using Amqp.Framing;
using PerfOps.Messaging.Abstractions;
using Message = PerfOps.Messaging.Abstractions.Message;

namespace PerfOps.Messaging.Brokers.Amqp1;

/// <summary>Publishes on one AMQP 1.0 link.</summary>
internal sealed class Amqp1Sender(Amqp1Broker broker, SenderLink link) : ISender
{
    // The client queues without bound while it has no credit, so every message is confirmed, whether or not that is
    // measured.
    private const int MaxUnsettled = 100_000;

    private readonly Queue<Task> unsettled = new();

    public async ValueTask<Task?> SendAsync(Message message, CancellationToken cancellation)
    {
        while (unsettled.TryPeek(out var oldest) && (oldest.IsCompleted || unsettled.Count >= MaxUnsettled))
        {
            await Task.WhenAny(oldest).WaitAsync(cancellation);
            _ = unsettled.Dequeue();
        }

        var confirmation = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        link.Send(
            Wrap(message),
            (_, _, outcome, _) =>
                _ =
                    outcome is Accepted
                        ? confirmation.TrySetResult()
                        : confirmation.TrySetException(new MessageRefusedException("Not accepted by the broker")),
            null
        );
        unsettled.Enqueue(confirmation.Task);
        return confirmation.Task;
    }

    private Amqp.Message Wrap(Message message)
    {
        var wrapped = new Amqp.Message
        {
            BodySection = new Data { Binary = message.Body.ToArray() },
            Header = new Header { Durable = broker.Persistent, Priority = broker.Priority ?? 4 },
        };
        if (broker.Ttl is { } ttl)
        {
            wrapped.Header.Ttl = (uint)ttl.TotalMilliseconds;
        }

        wrapped.Properties = message.ContentType is null ? null : new Properties { ContentType = message.ContentType };
        foreach (var (name, value) in message.Headers ?? Enumerable.Empty<KeyValuePair<string, string>>())
        {
            wrapped.ApplicationProperties ??= new ApplicationProperties();
            wrapped.ApplicationProperties[name] = value;
        }

        return wrapped;
    }
}
