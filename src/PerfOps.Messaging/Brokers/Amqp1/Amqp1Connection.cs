using System.Globalization;
using System.Text;
using System.Threading.Channels;
using Amqp;
using Amqp.Framing;
using Amqp.Sasl;
using Amqp.Types;
using PerfOps.Text;
using Message = PerfOps.Messaging.Abstractions.Message;

namespace PerfOps.Messaging.Brokers.Amqp1;

/// <summary>
/// AMQP 1.0 can neither make, find nor remove a destination. Most brokers make one when it is first used.
/// </summary>
internal sealed class Amqp1Connection(Amqp1Broker broker, Connection connection, Action<string> broken)
    : IBrokerConnection
{
    private static readonly Symbol SelectorFilter = new("apache.org:selector-filter:string");
    private static readonly TimeSpan SilenceCheck = TimeSpan.FromMilliseconds(250);

    private readonly List<ChannelWriter<(Message, Func<ValueTask>?)>> mailboxes = [];

    private Symbol[] Capabilities => [new(broker.IsTopic ? "topic" : "queue")];

    /// <summary>The broker's major version if it is RabbitMQ; otherwise null.</summary>
    public int? RabbitVersion { get; private init; }

    public static async Task<Amqp1Connection> OpenAsync(
        Amqp1Broker broker,
        BrokerHost host,
        Action<string> broken,
        CancellationToken cancellation
    )
    {
        var settings = broker.Settings;
        var address = broker.Settings.Address;
        var factory = new ConnectionFactory();
        var password = settings.Token is { } token ? await token(cancellation) : settings.Password;
        var user = settings.User ?? (settings.Token is null ? null : "perfops");
        factory.AMQP.HostName = address.Path.Length > 0 ? address.Path : host.Name;
        factory.AMQP.MaxSessionsPerConnection = 4096;
        factory.SASL.Profile = user is null ? SaslProfile.Anonymous : null;
        if (broker.Heartbeat is { } interval)
        {
            factory.AMQP.IdleTimeout = (int)(2 * interval.TotalMilliseconds);
        }

        if (address.IsSecure)
        {
            factory.SSL.ClientCertificates = settings.ClientCertificates();
            factory.SSL.RemoteCertificateValidationCallback = settings.Trusts;
        }

        var opened = new TaskCompletionSource<Open>(TaskCreationOptions.RunContinuationsAsynchronously);
        var target = new Address(host.Name, host.Port, user, password, "/", address.IsSecure ? "amqps" : "amqp");
        var connection = await factory
            .CreateAsync(target, null, (_, open) => opened.TrySetResult(open))
            .WaitAsync(cancellation);
        connection.AddClosedCallback(
            (_, error) =>
                opened.TrySetException(new PerfOpsException(error?.Description ?? "The broker closed the connection."))
        );
        var link = new Amqp1Connection(broker, connection, broken)
        {
            RabbitVersion = RabbitVersionOf(await opened.Task.WaitAsync(cancellation)),
        };
        connection.AddClosedCallback(link.OnClosed);
        _ = broker.Heartbeat is null ? Task.CompletedTask : link.WatchForSilenceAsync();
        return link;
    }

    public Task<Ownership> InspectAsync(string destination, CancellationToken cancellation) =>
        Task.FromResult(broker.IsTopic ? Ownership.Free : Ownership.Unknown);

    public async Task<ISender> OpenSenderAsync(string destination, CancellationToken cancellation) =>
        new Amqp1Sender(
            broker,
            await AttachAsync(
                (session, name, attached) =>
                    new SenderLink(
                        session,
                        name,
                        new Target
                        {
                            Address = destination,
                            Capabilities = Capabilities,
                            Durable = Durability,
                        },
                        attached
                    ),
                cancellation
            )
        );

    public async Task<Func<Task>> SubscribeAsync(
        ConsumerAssignment assignment,
        DeliveryHandler deliveries,
        CancellationToken cancellation
    )
    {
        var receiver = await OpenReceiverAsync(assignment.Destination, null, cancellation);
        var mailbox = deliveries.OpenMailbox(int.MaxValue);
        mailboxes.Add(mailbox);
        var credit = broker.Settings.Usage.FetchSize;
        var accepted = 0L;
        ValueTask Accept(Amqp.Message message)
        {
            // Credit is renewed only when all is used, since RabbitMQ 3 miscounts what is under way. It bounds the
            // mailbox.
            receiver.Accept(message);
            accepted++;
            if (accepted % credit == 0 && !deliveries.IsSated)
            {
                receiver.SetCredit(credit, autoRestore: false);
            }

            return default;
        }

        receiver.Start(0, (_, message) => mailbox.TryWrite((Read(message), async () => await Accept(message))));
        receiver.SetCredit(credit, autoRestore: false);
        return () => CloseReceiverAsync(receiver);
    }

    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) =>
        throw new PerfOpsException("AMQP 1.0 cannot list destinations. Name one.");

    // Nothing is accepted, so RabbitMQ, which ignores the request for copies, takes them all back.
    public async Task BrowseAsync(string destination, Func<Message, bool> show, CancellationToken cancellation)
    {
        var receiver = await OpenReceiverAsync(destination, new Symbol("copy"), cancellation);
        var browser = new SubscriptionBrowser(show);
        var mailbox = browser.Deliveries.OpenMailbox(int.MaxValue);
        mailboxes.Add(mailbox);
        receiver.Start(0, (_, message) => mailbox.TryWrite((Read(message), null)));
        receiver.SetCredit(ushort.MaxValue, autoRestore: false);
        await browser.WaitAsync(cancellation);
        await CloseReceiverAsync(receiver);
    }

    public async ValueTask DisposeAsync()
    {
        mailboxes.ForEach(mailbox => mailbox.TryComplete());
        await connection.CloseAsync(TimeSpan.FromSeconds(1), null);
    }

    private uint Durability => broker.Persistent ? 2u : 0u;

    private static int? RabbitVersionOf(Open open) =>
        Text(open.Properties?[new Symbol("product")]) == "RabbitMQ"
        && int.TryParse(
            Text(open.Properties![new Symbol("version")]).Split('.')[0],
            CultureInfo.InvariantCulture,
            out var major
        )
            ? major
            : null;

    private Message Read(Amqp.Message message) =>
        new(
            message.Body as byte[] ?? Encoding.UTF8.GetBytes(Text(message.Body)),
            message.ApplicationProperties?.Map.ToDictionary(pair => Text(pair.Key), pair => Text(pair.Value)),
            message.Properties?.ContentType is { } type ? type.ToString() : null
        )
        {
            Id = message.Properties?.GetMessageId()?.ToString(),
            Original = broker.Settings.Usage.IsByHand ? message : null,
            TypedHeaders = broker.Settings.Usage.IsByHand
                ? message
                    .ApplicationProperties?.Map.Select(pair => KeyValuePair.Create(Text(pair.Key), (object?)pair.Value))
                    .ToList()
                : null,
        };

    private static string Text(object? value) => HeaderText.Of(value);

    private Task<ReceiverLink> OpenReceiverAsync(string destination, Symbol? mode, CancellationToken cancellation)
    {
        var source = new Source
        {
            Address = destination,
            Capabilities = Capabilities,
            DistributionMode = mode,
            Durable = broker.IsTopic ? 0 : Durability,
        };
        source.FilterSet = broker.Selector is null
            ? null
            : new Map { [new Symbol("selector")] = new DescribedValue(SelectorFilter, broker.Selector) };
        return AttachAsync(
            (session, name, attached) => new ReceiverLink(session, name, source, attached),
            cancellation,
            needsFilter: broker.Selector is not null,
            needsCopies: mode is not null && RabbitVersion is null
        );
    }

    // The library reports a link whose session is ended as broken, even when we end it ourselves.
    private Task CloseReceiverAsync(ReceiverLink receiver)
    {
        receiver.Closed -= OnClosed;
        return receiver.Session.CloseAsync();
    }

    // A refusal is an attach with no terminus, which a detach with the reason follows.
    private async Task<T> AttachAsync<T>(
        Func<Session, string, OnAttached, T> create,
        CancellationToken cancellation,
        bool needsFilter = false,
        bool needsCopies = false
    )
        where T : Link
    {
        var answer = new TaskCompletionSource<Attach>(TaskCreationOptions.RunContinuationsAsynchronously);
        var session = new Session(connection);
        var link = create(session, $"perfops-{UniqueIds.Full()}", (own, attach) =>
            _ = (own is SenderLink ? attach.Target : attach.Source) is not null && answer.TrySetResult(attach)
        );
        link.AddClosedCallback(
            (_, error) =>
                answer.TrySetException(
                    new PerfOpsException(error?.Description ?? "The broker refused the destination.")
                )
        );
        var attached = await answer.Task.WaitAsync(cancellation);
        link.AddClosedCallback(OnClosed);

        if (needsFilter && attached.Source is not Source { FilterSet.Count: > 0 })
        {
            throw new PerfOpsException("this broker does not apply selectors.");
        }

        // No credit has been given yet, so nothing has been delivered.
        if (needsCopies && $"{(attached.Source as Source)?.DistributionMode}" != "copy")
        {
            throw new PerfOpsException("this broker does not offer copies, so browsing would count as deliveries.");
        }

        return link;
    }

    // The library starts to close a connection that has fallen silent, but reports that only after a long wait for the
    // broker's answer. Any other end has been reported by the time this looks.
    private async Task WatchForSilenceAsync()
    {
        for (var wasClosed = false; !wasClosed; await Task.Delay(SilenceCheck))
        {
            wasClosed = connection.IsClosed;
        }

        broken("The broker has missed its heartbeats.");
    }

    private void OnClosed(IAmqpObject closed, Error? error)
    {
        if (error is not null || closed is Connection)
        {
            broken(error?.Description ?? "The broker closed the connection.");
        }
    }
}
