using System.Globalization;

namespace PerfOps.Messaging.Brokers.Stomp;

/// <summary>
/// The broker makes a destination when it is first used. STOMP can neither ask whether one exists nor remove it.
/// </summary>
internal sealed class StompConnection(
    StompBroker broker,
    BrokerHost host,
    StompSocket connection,
    Action<string> broken
) : IBrokerConnection
{
    private const int MailboxSize = 1 << 16;

    private static readonly string[] OwnHeaders =
    [
        "subscription",
        "ack",
        "message-id",
        "destination",
        "content-length",
        "content-type",
        "destination-type",
        "browser",
    ];

    private readonly List<StompSocket> connections = [connection];

    private bool IsRabbit => connection.Server?.StartsWith("RabbitMQ/", StringComparison.Ordinal) == true;

    public Task<Ownership> InspectAsync(string destination, CancellationToken cancellation) =>
        Task.FromResult(
            broker is not { IsTopic: true, Subscription: null } ? Ownership.Unknown
            : IsRabbit ? Ownership.Shared
            : Ownership.Free
        );

    public Task<ISender> OpenSenderAsync(string destination, CancellationToken cancellation) =>
        Task.FromResult<ISender>(new StompSender(broker, connection, broker.PathOf(destination)));

    public async Task<Func<Task>> SubscribeAsync(
        ConsumerAssignment assignment,
        DeliveryHandler deliveries,
        CancellationToken cancellation
    )
    {
        RefuseWhatRabbitCannot(assignment.Destination);

        // A durable subscription belongs to a client's id, which only one connection can have.
        var name = broker.Subscription is null
            ? null
            : $"{broker.Subscription}{(assignment.Index == 0 ? "" : $"-{assignment.Index + 1}")}";
        var own = name is null
            ? connection
            : await StompSocket.OpenAsync(broker, host, $"{name}-{assignment.Destination}", broken, cancellation);
        if (name is not null)
        {
            connections.Add(own);
        }

        // The mailbox frees the socket to read on while a message is being taken.
        var mailbox = deliveries.OpenMailbox(MailboxSize);
        var taken = 0L;
        var latest = default(string);
        _ = own.Ended.ContinueWith(_ => mailbox.TryComplete(), TaskScheduler.Default);
        ValueTask SendAck() => own.SendAsync(new StompFrame("ACK", new() { ["id"] = latest }), CancellationToken.None);
        ValueTask Acknowledge(StompFrame frame)
        {
            latest = frame.Headers.GetValueOrDefault("ack");
            if (broker.Ack == "auto")
            {
                return default;
            }

            taken++;
            return taken % broker.AckEvery == 0 ? SendAck() : default;
        }

        var ahead = Math.Max(broker.AckEvery, broker.Settings.Usage.FetchSize);
        var headers = Subscription(assignment.Destination, broker.Ack, ahead);
        headers["durable-subscription-name"] = name;
        headers["activemq.subscriptionName"] = name;
        var id = await own.SubscribeAsync(
            headers,
            frame => mailbox.WriteAsync((Read(frame), () => Acknowledge(frame)), CancellationToken.None),
            cancellation
        );
        return async () =>
        {
            if (taken % broker.AckEvery != 0)
            {
                await SendAck();
            }

            // Unsubscribing would delete a durable subscription, so its connection is closed instead.
            if (name is not null)
            {
                await own.DisposeAsync();
                return;
            }

            var receipt = await own.RequestAsync(
                new StompFrame("UNSUBSCRIBE", new() { ["id"] = id }),
                CancellationToken.None
            );
            await receipt;
        };
    }

    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) =>
        throw new PerfOpsException("STOMP cannot list destinations. Name one.");

    public Task<QueueState?> StateAsync(string destination, CancellationToken cancellation) =>
        Task.FromResult(broker.IsTopic ? new QueueState(destination, null) : null);

    public async Task BrowseAsync(string destination, Func<Message, bool> show, CancellationToken cancellation)
    {
        // Another broker would ignore the request to browse, and deliver.
        if (broker.IsTopic || connection.Server?.StartsWith("ActiveMQ/", StringComparison.Ordinal) != true)
        {
            throw new PerfOpsException(
                broker.IsTopic
                    ? "a topic holds no messages to browse."
                    : "over STOMP, only ActiveMQ Classic can be browsed or counted."
            );
        }

        var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var headers = Subscription(destination, "auto", broker.Settings.Usage.Prefetch);
        headers["browser"] = "true";
        await connection.SubscribeAsync(
            headers,
            frame =>
            {
                _ =
                    (
                        ended.Task.IsCompleted
                        || frame.Headers.GetValueOrDefault("browser") == "end"
                        || !show(Read(frame))
                    ) && ended.TrySetResult();
                return default;
            },
            cancellation
        );
        await ended.Task.WaitAsync(cancellation);
    }

    public async ValueTask DisposeAsync() => await Task.WhenAll(connections.Select(one => one.DisposeAsync().AsTask()));

    private static Message Read(StompFrame frame) =>
        new(
            frame.Body,
            frame
                .Headers.ExceptBy(OwnHeaders, pair => pair.Key)
                .ToDictionary(pair => pair.Key, pair => pair.Value ?? ""),
            frame.Headers.GetValueOrDefault("content-type")
        )
        {
            Id = frame.Headers.GetValueOrDefault("message-id"),
        };

    private void RefuseWhatRabbitCannot(string destination)
    {
        if (IsRabbit && (broker.Selector ?? broker.Subscription) is not null)
        {
            throw new PerfOpsException("RabbitMQ would ignore Selector and Subscription.");
        }

        // With any other form of address, the broker itself refuses a queue that is not an ordinary one.
        if (
            IsRabbit
            && broker.Settings.Usage.IsByHand
            && destination.StartsWith("/amq/queue/", StringComparison.Ordinal)
        )
        {
            throw new PerfOpsException(
                "STOMP can neither take exactly one message of RabbitMQ "
                    + "nor tell whether its leaving deletes the queue. Use amqp://."
            );
        }
    }

    private Dictionary<string, string?> Subscription(string destination, string ack, int prefetch) =>
        new()
        {
            ["destination"] = broker.PathOf(destination),
            ["subscription-type"] = broker.IsTopic ? "MULTICAST" : "ANYCAST",
            ["ack"] = ack,
            ["selector"] = broker.Selector,
            ["activemq.prefetchSize"] = prefetch.ToString(CultureInfo.InvariantCulture),
            ["prefetch-count"] = prefetch.ToString(CultureInfo.InvariantCulture),
        };
}
