using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using DotPulsar.Internal.PulsarApi;
using Google.Protobuf;
using Kind = DotPulsar.Internal.PulsarApi.BaseCommand.Types.Type;

namespace TestBrokers;

/// <summary>As much of Pulsar's binary protocol as its client needs for plain topics and shared subscriptions.</summary>
public sealed class PulsarStandIn : TestBroker
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, List<byte[]>> topics = [];
    private readonly Dictionary<(string Topic, string Name), SortedSet<int>> undelivered = [];
    private readonly List<Reader> readers = [];
    private readonly List<IDisposable> sockets = [];

    public override string Url => $"pulsar://127.0.0.1:{Port}";

    public string LastToken { get; private set; }

    public MessageMetadata LastMetadata { get; private set; }

    public int SubscriptionsTo(string topic)
    {
        lock (gate)
        {
            return undelivered.Keys.Count(key => key.Topic.EndsWith(topic, StringComparison.Ordinal));
        }
    }

    public override void Start()
    {
        var listener = new TcpListener(IPAddress.Loopback, Port);
        listener.Start();
        sockets.Add(listener);
        _ = Task.Run(async () =>
        {
            while (await listener.AcceptTcpClientAsync() is var client)
            {
                client.NoDelay = true;
                _ = Task.Run(() => ServeAsync(client.GetStream()));
            }
        });
    }

    public override void Kill()
    {
        lock (gate)
        {
            sockets.ForEach(socket => socket.Dispose());
            sockets.Clear();
        }
    }

    private static void Send(Stream stream, BaseCommand command, byte[] payload = null)
    {
        byte[] frame = [0, 0, 0, 0, 0, 0, 0, 0, .. command.ToByteArray(), .. payload ?? []];
        BinaryPrimitives.WriteInt32BigEndian(frame, frame.Length - 4);
        BinaryPrimitives.WriteInt32BigEndian(frame.AsSpan(4), command.CalculateSize());
        stream.Write(frame);
    }

    private static BaseCommand Success(ulong request) =>
        new()
        {
            Type = Kind.Success,
            Success = new() { RequestId = request },
        };

    private async Task ServeAsync(Stream stream)
    {
        var (size, producers) = (new byte[4], new Dictionary<ulong, string>());
        try
        {
            lock (gate)
            {
                sockets.Add(stream);
            }

            while (await stream.ReadAtLeastAsync(size, size.Length, throwOnEndOfStream: false) == size.Length)
            {
                var frame = new byte[BinaryPrimitives.ReadInt32BigEndian(size)];
                await stream.ReadExactlyAsync(frame);
                var length = BinaryPrimitives.ReadInt32BigEndian(frame);
                lock (gate)
                {
                    if (
                        Answer(
                            stream,
                            BaseCommand.Parser.ParseFrom(frame, 4, length),
                            frame[(4 + length)..],
                            producers
                        ) is
                        { } answer
                    )
                    {
                        Send(stream, answer);
                    }

                    Deliver();
                }
            }
        }
        finally
        {
            lock (gate)
            {
                readers.FindAll(reader => reader.Stream == stream).ForEach(Leave);
            }
        }
    }

    private BaseCommand Answer(Stream stream, BaseCommand command, byte[] payload, Dictionary<ulong, string> producers)
    {
        Reader Of(ulong id) => readers.Find(reader => reader.Stream == stream && reader.Id == id);

        switch (command.Type)
        {
            case Kind.Connect:
                LastToken = command.Connect.AuthData.ToStringUtf8();
                return new()
                {
                    Type = Kind.Connected,
                    Connected = new()
                    {
                        ServerVersion = "stand-in",
                        ProtocolVersion = command.Connect.ProtocolVersion,
                        MaxMessageSize = 5 << 20,
                    },
                };
            case Kind.Ping:
                return new() { Type = Kind.Pong, Pong = new() };
            case Kind.PartitionedMetadata:
                return new()
                {
                    Type = Kind.PartitionedMetadataResponse,
                    PartitionMetadataResponse = new() { RequestId = command.PartitionMetadata.RequestId },
                };
            case Kind.Lookup:
                var found = new CommandLookupTopicResponse
                {
                    RequestId = command.LookupTopic.RequestId,
                    Response = CommandLookupTopicResponse.Types.LookupType.Connect,
                    BrokerServiceUrl = Url,
                    Authoritative = true,
                };
                return new() { Type = Kind.LookupResponse, LookupTopicResponse = found };
            case Kind.Producer:
                topics.TryAdd(producers[command.Producer.ProducerId] = command.Producer.Topic, []);
                return new()
                {
                    Type = Kind.ProducerSuccess,
                    ProducerSuccess = new()
                    {
                        RequestId = command.Producer.RequestId,
                        ProducerName = $"p{Guid.NewGuid():N}",
                    },
                };
            case Kind.Send:
                return Store(command.Send, producers[command.Send.ProducerId], payload);
            case Kind.Subscribe:
                Join(stream, command.Subscribe);
                return Success(command.Subscribe.RequestId);
            case Kind.Flow:
                Of(command.Flow.ConsumerId)?.Permits += command.Flow.MessagePermits;
                return null;
            case Kind.Ack:
                Of(command.Ack.ConsumerId)?.Held.ExceptWith(command.Ack.MessageId.Select(id => (int)id.EntryId));
                return null;
            case Kind.Unsubscribe:
                undelivered.Remove(Of(command.Unsubscribe.ConsumerId).Subscription);
                return Success(command.Unsubscribe.RequestId);
            case Kind.CloseConsumer:
                Leave(Of(command.CloseConsumer.ConsumerId));
                return Success(command.CloseConsumer.RequestId);
            default:
                return command.Type == Kind.CloseProducer ? Success(command.CloseProducer.RequestId) : null;
        }
    }

    // The metadata follows a magic number, a checksum and its own length.
    private BaseCommand Store(CommandSend send, string topic, byte[] payload)
    {
        var entry = topics[topic].Count;
        LastMetadata = MessageMetadata.Parser.ParseFrom(
            payload,
            10,
            BinaryPrimitives.ReadInt32BigEndian(payload.AsSpan(6))
        );
        topics[topic].Add(payload);
        undelivered.Where(pair => pair.Key.Topic == topic).ToList().ForEach(pair => pair.Value.Add(entry));
        return new()
        {
            Type = Kind.SendReceipt,
            SendReceipt = new()
            {
                ProducerId = send.ProducerId,
                SequenceId = send.SequenceId,
                MessageId = new() { LedgerId = 1, EntryId = (ulong)entry },
            },
        };
    }

    private void Join(Stream stream, CommandSubscribe request)
    {
        topics.TryAdd(request.Topic, []);
        var fromStart = !request.Durable || request.InitialPosition == CommandSubscribe.Types.InitialPosition.Earliest;
        undelivered.TryAdd(
            (request.Topic, request.Subscription),
            [.. Enumerable.Range(0, fromStart ? topics[request.Topic].Count : 0)]
        );
        readers.Add(new Reader(stream, request.ConsumerId, (request.Topic, request.Subscription)));
    }

    private void Leave(Reader reader)
    {
        if (readers.Remove(reader))
        {
            undelivered.GetValueOrDefault(reader.Subscription)?.UnionWith(reader.Held);
        }
    }

    private void Deliver()
    {
        foreach (var reader in readers.OrderByDescending(reader => reader.Permits))
        {
            for (
                ;
                reader.Permits > 0
                    && undelivered.GetValueOrDefault(reader.Subscription) is { Count: > 0, Min: var entry } waiting;
                reader.Permits--
            )
            {
                waiting.Remove(entry);
                reader.Held.Add(entry);
                var delivery = new CommandMessage
                {
                    ConsumerId = reader.Id,
                    MessageId = new() { LedgerId = 1, EntryId = (ulong)entry },
                };
                Send(
                    reader.Stream,
                    new() { Type = Kind.Message, Message = delivery },
                    topics[reader.Subscription.Topic][entry]
                );
            }
        }
    }

    private sealed record Reader(Stream Stream, ulong Id, (string Topic, string Name) Subscription)
    {
        public uint Permits { get; set; }

        public HashSet<int> Held { get; } = [];
    }
}
