using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Text;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using PerfOps.Text;

namespace PerfOps.Messaging.Brokers.Mqtt;

/// <summary>
/// Producers share a client. Each subscription has its own, since two of one topic on one client would be one.
/// </summary>
internal sealed class MqttConnection(MqttBroker broker, Action<string> broken) : IBrokerConnection
{
    private readonly List<IMqttClient> clients = [];

    // A broker may drop a client that has more messages under way than it allows.
    [SuppressMessage("Usage", "CA2213", Justification = "A semaphore whose wait handle is never used holds nothing.")]
    private SemaphoreSlim quota = null!;
    private volatile bool isClosing;

    public async Task OpenAsync(CancellationToken cancellation) =>
        quota = new SemaphoreSlim(
            (await ConnectAsync(cancellation)).Answer.ReceiveMaximum
                ?? (broker.IsOld && broker.Qos == 2 ? 20 : ushort.MaxValue)
        );

    public Task<Ownership> InspectAsync(string destination, CancellationToken cancellation) =>
        Task.FromResult(broker.Group is null ? Ownership.Free : Ownership.Unknown);

    public Task<ISender> OpenSenderAsync(string destination, CancellationToken cancellation)
    {
        if (destination.AsSpan().ContainsAny('+', '#'))
        {
            throw new PerfOpsException("a topic with a wildcard cannot be published to.");
        }

        return Task.FromResult<ISender>(new Sender(clients[0], quota, destination, broker));
    }

    public async Task<Func<Task>> SubscribeAsync(
        ConsumerAssignment assignment,
        DeliveryHandler deliveries,
        CancellationToken cancellation
    )
    {
        var (client, _) = await ConnectAsync(cancellation);
        client.ApplicationMessageReceivedAsync += async arrival =>
            arrival.ProcessingFailed = !await deliveries.OfferAsync(Read(arrival.ApplicationMessage));
        var topic = broker.Group is null ? assignment.Destination : $"$share/{broker.Group}/{assignment.Destination}";
        var answer = (await client.SubscribeAsync(topic, (MqttQualityOfServiceLevel)broker.Qos, cancellation))
            .Items.Single()
            .ResultCode;

        if ((int)answer != broker.Qos)
        {
            throw new PerfOpsException(
                $"the subscription to '{topic}' at QoS {broker.Qos} was answered with {answer}."
            );
        }

        return () => LeaveAsync(client);
    }

    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) =>
        throw new PerfOpsException("MQTT cannot list topics.");

    public Task BrowseAsync(string destination, Func<Message, bool> show, CancellationToken cancellation) =>
        throw new PerfOpsException(
            "an MQTT topic holds no messages to browse or count. Receive-PerfMessage shows them as they come."
        );

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(clients.Select(client => BestEffort.Close(() => LeaveAsync(client))));
        clients.ForEach(client => client.Dispose());
    }

    private Message Read(MqttApplicationMessage message) =>
        new(
            message.Payload.IsSingleSegment ? message.Payload.First : message.Payload.ToArray(),
            message
                .UserProperties?.DistinctBy(property => property.Name)
                .ToDictionary(
                    property => property.Name,
                    property => Encoding.UTF8.GetString(property.ValueBuffer.Span)
                ),
            message.ContentType
        )
        {
            Key = message.Topic,
            Original = broker.Settings.Usage.IsByHand ? message : null,
            TypedHeaders = broker.Settings.Usage.IsByHand
                ? message.UserProperties?.ConvertAll(one =>
                    KeyValuePair.Create(one.Name, HeaderText.Decoded(one.ValueBuffer.ToArray()))
                )
                : null,
        };

    private Task LeaveAsync(IMqttClient client)
    {
        isClosing = true;
        return client.DisconnectAsync();
    }

    private async Task<(IMqttClient Client, MqttClientConnectResult Answer)> ConnectAsync(
        CancellationToken cancellation
    )
    {
        var settings = broker.Settings;
        var client = new MqttClientFactory().CreateMqttClient();
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(settings.Address.Host, settings.Address.Hosts[0].Port)
            .WithClientId(UniqueIds.ForMqttClient())
            .WithProtocolVersion(broker.IsOld ? MqttProtocolVersion.V311 : MqttProtocolVersion.V500)
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(60))
            .WithTlsOptions(tls =>
                tls.UseTls(settings.Address.IsSecure)
                    .WithTargetHost(settings.Address.Host)
                    .WithRevocationMode(System.Security.Cryptography.X509Certificates.X509RevocationMode.NoCheck)
                    .WithClientCertificates(settings.ClientCertificates())
                    .WithCertificateValidationHandler(check =>
                        settings.Trusts(check, check.Certificate, check.Chain, check.SslPolicyErrors)
                    )
            );
        options = broker.IsOld ? options : options.WithReceiveMaximum((ushort)settings.Usage.Prefetch);
        options = settings is { User: null, Token: null }
            ? options
            : options.WithCredentials(
                settings.User ?? "",
                settings.Token is { } token ? await token(cancellation) : settings.Password
            );
        clients.Add(client);
        var answer = await client.ConnectAsync(options.Build(), cancellation);
        client.DisconnectedAsync += end =>
        {
            if (!isClosing)
            {
                broken(end.Exception?.Message ?? "The broker closed the connection.");
            }

            return Task.CompletedTask;
        };

        if (answer.ResultCode != MqttClientConnectResultCode.Success)
        {
            throw new PerfOpsException($"the broker answered with {answer.ResultCode}.");
        }

        return (client, answer);
    }

    private sealed class Sender(IMqttClient client, SemaphoreSlim quota, string topic, MqttBroker broker) : ISender
    {
        public async ValueTask<Task?> SendAsync(Message message, CancellationToken cancellation)
        {
            await quota.WaitAsync(cancellation);
            var original = broker.IsOld ? null : message.Original as MqttApplicationMessage;
            var published = PublishAsync(
                new MqttApplicationMessage
                {
                    Topic = topic,
                    Payload = new ReadOnlySequence<byte>(message.Body),
                    QualityOfServiceLevel = (MqttQualityOfServiceLevel)broker.Qos,
                    ContentType = broker.IsOld ? null : message.ContentType,
                    CorrelationData = original?.CorrelationData,
                    ResponseTopic = original?.ResponseTopic,
                    UserProperties = message.Headers is null
                        ? null
                        :
                        [
                            .. message
                                .HeadersToSend()
                                .Select(pair => new MqttUserProperty(
                                    pair.Key,
                                    (ReadOnlyMemory<byte>)Encoding.UTF8.GetBytes(HeaderText.Of(pair.Value))
                                )),
                        ],
                }
            );
            if (broker.Qos > 0)
            {
                return published;
            }

            // At QoS 0 the broker confirms nothing.
            await published.WaitAsync(cancellation);
            return null;
        }

        private async Task PublishAsync(MqttApplicationMessage message)
        {
            try
            {
                if (await client.PublishAsync(message) is { IsSuccess: false } answer)
                {
                    throw new MessageRefusedException($"Refused: {answer.ReasonCode}");
                }
            }
            finally
            {
                quota.Release();
            }
        }
    }
}
