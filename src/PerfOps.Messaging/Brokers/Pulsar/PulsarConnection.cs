using System.Buffers;
using System.Diagnostics;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using DotPulsar;
using DotPulsar.Abstractions;
using DotPulsar.Exceptions;

namespace PerfOps.Messaging.Brokers.Pulsar;

/// <summary>
/// The client connects for each producer and consumer. The broker makes a topic when it is first used.
/// </summary>
internal sealed class PulsarConnection : IBrokerConnection, IHandleException, IValidateRemoteCertificate
{
    private static readonly TimeSpan NotReadyRetryInterval = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan MaxTimeUntilUsable = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource closing = new();
    private readonly PulsarBroker broker;
    private readonly Action<string> broken;
    private readonly IPulsarClient client;
    private long reportedReadyAt;

    public PulsarConnection(PulsarBroker broker, Action<string> broken)
    {
        this.broker = broker;
        this.broken = broken;
        var address = broker.Settings.Address;
        var builder = PulsarClient
            .Builder()
            .ServiceUrl(new UriBuilder(address.Scheme, address.Host, address.Hosts[0].Port).Uri)
            .ExceptionHandler(this)
            .RemoteCertificateValidation(this);
        if (broker.Token is { } token)
        {
            builder = builder.Authentication(
                AuthenticationFactory.Token(async cancellation => await token(cancellation))
            );
        }
        else if (broker.User is { } user)
        {
            builder = builder.Authentication(AuthenticationFactory.Basic(user, broker.Password ?? ""));
        }
        else if (broker.Settings.Connection.Certificate is { } certificate)
        {
            builder = builder.AuthenticateUsingClientCertificate(certificate);
        }

        client = builder.Build();
    }

    public bool Validate(
        object sender,
        X509Certificate? certificate,
        X509Chain? chain,
        SslPolicyErrors sslPolicyErrors
    ) => broker.Settings.Trusts(sender, certificate, chain, sslPolicyErrors);

    // Left to itself, the client would retry for ever, and hide an outage.
    public async ValueTask OnException(ExceptionContext exceptionContext)
    {
        exceptionContext.ExceptionHandled = true;

        // The client reports a consumer as active a moment before it can be used.
        var isJustReady = Stopwatch.GetElapsedTime(Volatile.Read(ref reportedReadyAt)) < MaxTimeUntilUsable;
        if (exceptionContext.Exception is ChannelNotReadyException && isJustReady && !closing.IsCancellationRequested)
        {
            await Task.Delay(NotReadyRetryInterval);
            exceptionContext.Result = FaultAction.Retry;
            return;
        }

        if (exceptionContext.Exception is not (OperationCanceledException or ObjectDisposedException))
        {
            Break(exceptionContext.Exception.Message);
        }

        exceptionContext.Result = FaultAction.Rethrow;
    }

    public Task<Ownership> InspectAsync(string destination, CancellationToken cancellation) =>
        Task.FromResult(broker.StatedSubscription is null ? Ownership.Free : Ownership.Unknown);

    public async Task DeclareAsync(
        string destination,
        bool forConsuming,
        Action<CreatedResource> made,
        CancellationToken cancellation
    )
    {
        if (forConsuming || broker.StatedSubscription is not null)
        {
            await using var consumer = await JoinAsync(destination, prefetch: 1, cancellation);
            if (broker.StatedSubscription is null)
            {
                made(new CreatedResource("subscription", destination));
            }
        }
    }

    public async Task RemoveAsync(CreatedResource created, CancellationToken cancellation)
    {
        await using var consumer = await JoinAsync(created.Name, prefetch: 1, cancellation);
        await consumer.Unsubscribe(cancellation);
    }

    public async Task<ISender> OpenSenderAsync(string destination, CancellationToken cancellation)
    {
        var producer = client.CreateProducer(
            new ProducerOptions<ReadOnlySequence<byte>>(destination, Schema.ByteSequence)
            {
                ProducerName = broker.ProducerName,
                MaxPendingMessages = 10_000,
            }
        );
        await ReachAsync(producer.State, ProducerState.Connected, cancellation);
        _ = WatchAsync(producer.State, ProducerState.Connected);
        return new Sender(broker, producer);
    }

    public async Task<Func<Task>> SubscribeAsync(
        ConsumerAssignment assignment,
        DeliveryHandler deliveries,
        CancellationToken cancellation
    )
    {
        var consumer = await JoinAsync(assignment.Destination, broker.Settings.Usage.FetchSize, cancellation);
        _ = Task.Run(
            () => ReceiveAsync(consumer, deliveries, message => consumer.Acknowledge(message, closing.Token)),
            CancellationToken.None
        );
        _ = WatchAsync(consumer.State, ConsumerState.Active, () => deliveries.IsClosed);
        return () => consumer.DisposeAsync().AsTask();
    }

    public Task<QueueState?> StateAsync(string destination, CancellationToken cancellation) =>
        Task.FromResult<QueueState?>(new QueueState(destination, null));

    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) =>
        throw new PerfOpsException("Pulsar lists topics only through its administration API, which is not used here.");

    public async Task BrowseAsync(string destination, Func<Message, bool> show, CancellationToken cancellation)
    {
        await using var reader = client.CreateReader(
            new ReaderOptions<ReadOnlySequence<byte>>(MessageId.Earliest, destination, Schema.ByteSequence)
        );
        await ReachAsync(reader.State, ReaderState.Connected, cancellation);
        var browser = new SubscriptionBrowser(show);
        _ = ReceiveAsync(reader, browser.Deliveries, _ => default);
        await browser.WaitAsync(cancellation);
    }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await client.DisposeAsync();
    }

    private async Task ReachAsync<T>(IState<T> state, T wanted, CancellationToken cancellation)
        where T : notnull
    {
        if (!wanted.Equals(await state.OnStateChangeTo(wanted, cancellation)))
        {
            // The exception handler has the reason, and tells it first.
            await Task.Delay(Timeout.Infinite, cancellation);
        }

        Volatile.Write(ref reportedReadyAt, Stopwatch.GetTimestamp());
    }

    private async Task<IConsumer<ReadOnlySequence<byte>>> JoinAsync(
        string topic,
        int prefetch,
        CancellationToken cancellation
    )
    {
        var consumer = client.CreateConsumer(
            new ConsumerOptions<ReadOnlySequence<byte>>(broker.Subscription, topic, Schema.ByteSequence)
            {
                SubscriptionType = SubscriptionType.Shared,
                InitialPosition = broker.StartsAtFirst
                    ? SubscriptionInitialPosition.Earliest
                    : SubscriptionInitialPosition.Latest,
                MessagePrefetchCount = (uint)prefetch,
            }
        );
        await ReachAsync(consumer.State, ConsumerState.Active, cancellation);
        return consumer;
    }

    private async Task ReceiveAsync(
        IReceive<IMessage<ReadOnlySequence<byte>>> source,
        DeliveryHandler deliveries,
        Func<MessageId, ValueTask> acknowledge
    )
    {
        while (!deliveries.IsClosed)
        {
            var next = await source.Receive(closing.Token);
            await deliveries.OfferAsync(
                new Message(next.Data.ToArray(), next.Properties)
                {
                    Key = next.Key,
                    Original = next,
                    Id = next.MessageId.ToString(),
                    Lane = next.MessageId.Partition,
                },
                () => acknowledge(next.MessageId)
            );
        }
    }

    private async Task WatchAsync<T>(IState<T> state, T sound, Func<bool>? isDone = null)
        where T : notnull
    {
        await state.OnStateChangeFrom(sound, closing.Token);
        if (isDone?.Invoke() != true)
        {
            Break("The broker closed the connection.");
        }
    }

    private void Break(string cause)
    {
        if (!closing.IsCancellationRequested)
        {
            broken(cause);
        }
    }

    private sealed class Sender(PulsarBroker broker, IProducer<ReadOnlySequence<byte>> producer) : ISender
    {
        public async ValueTask<Task?> SendAsync(Message message, CancellationToken cancellation)
        {
            var metadata = new MessageMetadata();
            if ((message.Key ?? (message.Original as IMessage)?.Key) is { Length: > 0 } key)
            {
                metadata.Key = key;
            }

            if (broker.OrderingKey is { Length: > 0 } order)
            {
                metadata.OrderingKey = Encoding.UTF8.GetBytes(order);
            }

            if (broker.Capabilities.Delay > TimeSpan.Zero)
            {
                metadata.DeliverAtTimeAsDateTimeOffset = DateTimeOffset.UtcNow + broker.Capabilities.Delay;
            }

            foreach (var (name, value) in message.Headers ?? Enumerable.Empty<KeyValuePair<string, string>>())
            {
                metadata[name] = value;
            }

            // The client would tie the token to the message until its receipt, and it ends with this call.
            var confirmation = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            ValueTask Confirm(MessageId id)
            {
                confirmation.TrySetResult();
                return default;
            }

            await producer
                .SendChannel.Send(metadata, new ReadOnlySequence<byte>(message.Body), Confirm, CancellationToken.None)
                .AsTask()
                .WaitAsync(cancellation);
            return confirmation.Task;
        }
    }
}
