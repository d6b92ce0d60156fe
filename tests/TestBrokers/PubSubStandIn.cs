using System.Collections.Concurrent;
using System.Net;
using System.Threading.Channels;
using Google.Cloud.PubSub.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace TestBrokers;

/// <summary>Topics and pull subscriptions in memory, behind Pub/Sub's own gRPC services.</summary>
public sealed class PubSubStandIn : TestBroker
{
    private WebApplication app;

    public override string Url => "pubsub://test-project";

    public string EmulatorHost => $"127.0.0.1:{Port}";

    public ConcurrentDictionary<string, bool> Topics { get; } = new();

    public ConcurrentDictionary<string, (string Topic, Channel<PubsubMessage> Waiting)> Subscriptions { get; } = new();

    public override void Start()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.ConfigureKestrel(kestrel =>
            kestrel.Listen(IPAddress.Loopback, Port, listener => listener.Protocols = HttpProtocols.Http2)
        );
        builder.Services.AddSingleton(new Publishing(this)).AddSingleton(new Subscribing(this)).AddGrpc();
        app = builder.Build();
        app.MapGrpcService<Publishing>();
        app.MapGrpcService<Subscribing>();
        app.StartAsync().GetAwaiter().GetResult();
    }

    public override void Kill()
    {
        app?.StopAsync(new CancellationToken(canceled: true)).GetAwaiter().GetResult();
        app = null;
    }

    private static Task<T> If<T>(bool exists, T answer) =>
        exists
            ? Task.FromResult(answer)
            : throw new RpcException(new Status(StatusCode.NotFound, "Resource not found."));

    private sealed class Publishing(PubSubStandIn state) : Publisher.PublisherBase
    {
        public override Task<Topic> CreateTopic(Topic request, ServerCallContext context) =>
            If(state.Topics.TryAdd(request.Name, true), request);

        public override Task<Topic> GetTopic(GetTopicRequest request, ServerCallContext context) =>
            If(state.Topics.ContainsKey(request.Topic), new Topic());

        public override Task<Empty> DeleteTopic(DeleteTopicRequest request, ServerCallContext context) =>
            If(state.Topics.TryRemove(request.Topic, out _), new Empty());

        public override Task<ListTopicsResponse> ListTopics(ListTopicsRequest request, ServerCallContext context) =>
            Task.FromResult(
                new ListTopicsResponse { Topics = { state.Topics.Keys.Select(name => new Topic { Name = name }) } }
            );

        public override Task<PublishResponse> Publish(PublishRequest request, ServerCallContext context)
        {
            foreach (var message in request.Messages)
            {
                message.MessageId = $"{Guid.NewGuid()}";
                state
                    .Subscriptions.Values.Where(one => one.Topic == request.Topic)
                    .ToList()
                    .ForEach(one => one.Waiting.Writer.TryWrite(message));
            }

            return If(
                state.Topics.ContainsKey(request.Topic),
                new PublishResponse { MessageIds = { request.Messages.Select(message => message.MessageId) } }
            );
        }
    }

    private sealed class Subscribing(PubSubStandIn state) : Subscriber.SubscriberBase
    {
        private readonly ConcurrentDictionary<string, PubsubMessage> leased = new();

        public override Task<Subscription> CreateSubscription(Subscription request, ServerCallContext context) =>
            If(
                state.Subscriptions.TryAdd(request.Name, (request.Topic, Channel.CreateUnbounded<PubsubMessage>())),
                request
            );

        public override Task<Subscription> GetSubscription(GetSubscriptionRequest request, ServerCallContext context) =>
            If(state.Subscriptions.ContainsKey(request.Subscription), new Subscription());

        public override Task<Empty> DeleteSubscription(DeleteSubscriptionRequest request, ServerCallContext context) =>
            If(state.Subscriptions.TryRemove(request.Subscription, out _), new Empty());

        public override async Task<PullResponse> Pull(PullRequest request, ServerCallContext context)
        {
            var (waiting, response) = (state.Subscriptions[request.Subscription].Waiting.Reader, new PullResponse());
            await waiting.WaitToReadAsync(context.CancellationToken);
            while (response.ReceivedMessages.Count < request.MaxMessages && waiting.TryRead(out var message))
            {
                response.ReceivedMessages.Add(
                    new ReceivedMessage
                    {
                        AckId = request.Subscription + message.MessageId,
                        Message = leased[request.Subscription + message.MessageId] = message,
                    }
                );
            }

            return response;
        }

        public override Task<Empty> Acknowledge(AcknowledgeRequest request, ServerCallContext context) =>
            If(request.AckIds.All(id => leased.TryRemove(id, out _)), new Empty());

        public override Task<Empty> ModifyAckDeadline(ModifyAckDeadlineRequest request, ServerCallContext context) =>
            If(
                request.AckIds.All(id =>
                    leased.TryRemove(id, out var message)
                    && state.Subscriptions[request.Subscription].Waiting.Writer.TryWrite(message)
                ),
                new Empty()
            );
    }
}
