using Google.Api.Gax.Grpc;
using Google.Apis.Auth.OAuth2;
using Google.Cloud.PubSub.V1;
using Grpc.Auth;
using Grpc.Core;
using Grpc.Net.Client;
using PerfOps.Messaging.Abstractions;

namespace PerfOps.Messaging.Brokers.PubSub;

internal sealed class PubSubConnection(PubSubBroker broker, GrpcChannel channel, Action<string> broken)
    : IBrokerConnection
{
    private const int MostInAPull = 1000;

    private readonly PublisherServiceApiClient topics = new PublisherServiceApiClientBuilder
    {
        CallInvoker = channel.CreateCallInvoker(),
    }.Build();
    private readonly SubscriberServiceApiClient subscriptions = new SubscriberServiceApiClientBuilder
    {
        CallInvoker = channel.CreateCallInvoker(),
    }.Build();
    private readonly CancellationTokenSource closing = new();

    public static async Task<IBrokerConnection> OpenAsync(
        PubSubBroker broker,
        Action<string> broken,
        CancellationToken cancellation
    )
    {
        var credential =
            broker.EmulatorHost is not null ? null
            : broker.Credentials is { } json
                ? CredentialFactory.FromJson<ServiceAccountCredential>(json).ToGoogleCredential()
            : await GoogleCredential.GetApplicationDefaultAsync(cancellation);
        var channel = GrpcChannel.ForAddress(
            credential is null
                ? $"http://{broker.EmulatorHost}"
                : $"https://{PublisherServiceApiClient.DefaultEndpoint}",
            new Grpc.Net.Client.GrpcChannelOptions
            {
                Credentials = credential?.CreateScoped(PublisherServiceApiClient.DefaultScopes).ToChannelCredentials()
                    ?? ChannelCredentials.Insecure,
                HttpHandler = new SocketsHttpHandler
                {
                    UseProxy = credential is not null,
                    EnableMultipleHttp2Connections = true,
                },
                DisposeHttpClient = true,
                MaxReceiveMessageSize = null,
            }
        );
        return new PubSubConnection(broker, channel, broken);
    }

    /// <summary>One try, since the client's own retries would hide an outage.</summary>
    public static CallSettings Once(CancellationToken cancellation) =>
        new(
            cancellation,
            Google.Api.Gax.Expiration.None,
            RetrySettings.FromConstantBackoff(1, TimeSpan.Zero, _ => false),
            null,
            null,
            null
        );

    public async Task<Ownership> InspectAsync(string destination, CancellationToken cancellation) =>
        broker.Subscription is not null
        && await Exists(subscriptions.GetSubscriptionAsync(broker.SubscriptionOf(destination), Once(cancellation)))
            ? Ownership.Foreign
            : Ownership.Free;

    public async Task DeclareAsync(
        string destination,
        bool forConsuming,
        Action<CreatedResource> made,
        CancellationToken cancellation
    )
    {
        var topic = broker.TopicOf(destination);
        var subscription = broker.SubscriptionOf(destination);
        if (!await Exists(topics.GetTopicAsync(topic, Once(cancellation))))
        {
            await topics.CreateTopicAsync(topic, Once(cancellation));
            made(new CreatedResource("topic", topic));
        }

        if (
            (forConsuming || broker.Subscription is not null)
            && !await Exists(subscriptions.GetSubscriptionAsync(subscription, Once(cancellation)))
        )
        {
            await subscriptions.CreateSubscriptionAsync(
                new Subscription
                {
                    Name = subscription,
                    Topic = topic,
                    AckDeadlineSeconds = 60,
                    EnableMessageOrdering = broker.Capabilities.Key is not null,
                },
                Once(cancellation)
            );
            made(
                new CreatedResource(broker.Subscription is null ? "subscription" : "named subscription", subscription)
            );
        }
    }

    public Task RemoveAsync(CreatedResource created, CancellationToken cancellation) =>
        created.Kind == "topic"
            ? topics.DeleteTopicAsync(created.Name, Once(cancellation))
            : subscriptions.DeleteSubscriptionAsync(created.Name, Once(cancellation));

    public Task<ISender> OpenSenderAsync(string destination, CancellationToken cancellation) =>
        Task.FromResult<ISender>(new PubSubSender(topics, broker.TopicOf(destination), broken, closing.Token));

    public Task<Func<Task>> SubscribeAsync(
        ConsumerAssignment assignment,
        DeliveryHandler deliveries,
        CancellationToken cancellation
    )
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(closing.Token);
        var pulling = PullAsync(broker.SubscriptionOf(assignment.Destination), deliveries, stop.Token);
        return Task.FromResult<Func<Task>>(() => Task.WhenAll(stop.CancelAsync(), pulling));
    }

    public Task<QueueState?> StateAsync(string destination, CancellationToken cancellation) =>
        Task.FromResult<QueueState?>(new QueueState(destination, null));

    public async Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) =>
        await topics
            .ListTopicsAsync($"projects/{broker.Project}", callSettings: Once(cancellation))
            .Select(topic => topic.Name.Split('/')[^1])
            .ToListAsync(cancellation);

    public Task BrowseAsync(string destination, Func<Message, bool> show, CancellationToken cancellation) =>
        throw new PerfOpsException("Pub/Sub cannot show a message without delivering it.");

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        channel.Dispose();
    }

    // One who may only publish or consume is not allowed to ask, and the thing is then taken to be there.
    private static async Task<bool> Exists(Task question)
    {
        try
        {
            await question;
            return true;
        }
        catch (RpcException error) when (error.StatusCode is StatusCode.NotFound or StatusCode.PermissionDenied)
        {
            return error.StatusCode == StatusCode.PermissionDenied;
        }
    }

    private async Task PullAsync(string subscription, DeliveryHandler deliveries, CancellationToken stop)
    {
        try
        {
            while (!deliveries.IsClosed)
            {
                var batch = (
                    await subscriptions.PullAsync(
                        subscription,
                        Math.Min(broker.Settings.Usage.Prefetch, MostInAPull),
                        Once(stop)
                    )
                ).ReceivedMessages;
                var taken = 0;
                while (
                    taken < batch.Count
                    && batch[taken].Message is var next
                    && await deliveries.OfferAsync(
                        new Message(next.Data.Memory, next.Attributes) { Id = next.MessageId, Key = next.OrderingKey }
                    )
                )
                {
                    taken++;
                }

                var ids = batch.Select(one => one.AckId).ToList();
                await (
                    taken == 0
                        ? Task.CompletedTask
                        : subscriptions.AcknowledgeAsync(subscription, ids[..taken], Once(closing.Token))
                );
                await (
                    taken == ids.Count
                        ? Task.CompletedTask
                        : subscriptions.ModifyAckDeadlineAsync(subscription, ids[taken..], 0, Once(closing.Token))
                );
            }
        }
        catch (Exception error) when (error is RpcException or OperationCanceledException or ObjectDisposedException)
        {
            if (!stop.IsCancellationRequested)
            {
                broken((error as RpcException)?.Status.Detail ?? error.Message);
            }
        }
    }
}
