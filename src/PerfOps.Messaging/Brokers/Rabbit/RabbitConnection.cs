using System.Net.Security;
using PerfOps.Messaging.Abstractions;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;

namespace PerfOps.Messaging.Brokers.Rabbit;

/// <summary>One AMQP 0-9-1 connection to RabbitMQ.</summary>
internal sealed class RabbitConnection(RabbitBroker broker, IConnection connection, Action<string> broken)
    : IBrokerConnection
{
    private const int NotFound = 404;

    private static readonly TimeSpan TokenCheck = TimeSpan.FromSeconds(1);

    public static async Task<IBrokerConnection> OpenAsync(
        RabbitBroker broker,
        Action<string> broken,
        CancellationToken cancellation
    )
    {
        var settings = broker.Settings;
        var address = broker.Settings.Address;
        var token = settings.Token is { } source ? await source(cancellation) : null;
        var factory = new ConnectionFactory
        {
            HostName = address.Host,
            Port = address.Port,
            VirtualHost = broker.VirtualHost,
            UserName = settings.User ?? ConnectionFactory.DefaultUser,
            Password = token ?? settings.Password ?? ConnectionFactory.DefaultPass,
            ClientProvidedName = "PerfOps",
            AutomaticRecoveryEnabled = false,
            MaxInboundMessageBodySize = 1 << 27,
            Ssl = new SslOption(address.Host, enabled: address.IsSecure)
            {
                Certs = settings.ClientCertificates(),
                CertificateValidationCallback = new RemoteCertificateValidationCallback(
                    (_, certificate, chain, errors) => settings.Trusts(certificate, chain, errors)
                ),
            },
        };
        var connection = await factory.CreateConnectionAsync(cancellation);
        var link = new RabbitConnection(broker, connection, broken);
        connection.ConnectionShutdownAsync += link.OnShutdown;
        _ = token is null ? Task.CompletedTask : link.RenewAsync(token);
        return link;
    }

    public string? BrowsingHarm =>
        broker.IsStream
            ? null
            : "RabbitMQ shows a message by delivering it and taking it back, "
                + "so a queue with a delivery limit may drop it.";

    public async Task<Ownership> InspectAsync(string destination, CancellationToken cancellation) =>
        broker.IsStream || await FindQueueAsync(destination, cancellation) is null ? Ownership.Free : Ownership.Foreign;

    public async Task DeclareAsync(
        string destination,
        bool forConsuming,
        Action<CreatedResource> made,
        CancellationToken cancellation
    )
    {
        if (broker.Predeclared)
        {
            return;
        }

        await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
        var hasExchange =
            broker.Exchange.Length == 0
            || await FindAsync(
                async probe =>
                {
                    await probe.ExchangeDeclarePassiveAsync(broker.Exchange, cancellation);
                    return broker.Exchange;
                },
                cancellation
            )
                is not null;
        if (!hasExchange)
        {
            await channel.ExchangeDeclareAsync(
                broker.Exchange,
                broker.ExchangeType,
                broker.ExchangeDurable,
                false,
                broker.ExchangeArguments,
                cancellationToken: cancellation
            );
            made(new CreatedResource("exchange", broker.Exchange));
        }

        var hasQueue = await FindQueueAsync(destination, cancellation) is not null;
        if (!hasQueue)
        {
            await channel.QueueDeclareAsync(
                destination,
                broker.Durable,
                false,
                broker.AutoDelete,
                broker.QueueArguments,
                cancellationToken: cancellation
            );
            made(new CreatedResource("queue", destination));
        }

        // A binding between two things of somebody else's would outlast the run.
        if (broker.Exchange.Length > 0 && !(hasQueue && hasExchange))
        {
            await channel.QueueBindAsync(
                destination,
                broker.Exchange,
                broker.RoutingKey ?? destination,
                broker.BindingArguments,
                cancellationToken: cancellation
            );
        }
    }

    public async Task RemoveAsync(CreatedResource created, CancellationToken cancellation)
    {
        await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
        await (
            created.Kind == "queue"
                ? channel.QueueDeleteAsync(created.Name, cancellationToken: cancellation)
                : channel.ExchangeDeleteAsync(created.Name, cancellationToken: cancellation)
        );
    }

    public async Task<ISender> OpenSenderAsync(string destination, CancellationToken cancellation) =>
        new RabbitSender(broker, await OpenChannelAsync(broker.Settings.Usage.Confirms, cancellation), destination);

    public async Task<Func<Task>> SubscribeAsync(
        ConsumerAssignment assignment,
        DeliveryHandler deliveries,
        CancellationToken cancellation
    )
    {
        var consumer = new RabbitConsumer(
            broker,
            await OpenChannelAsync(confirms: false, cancellation),
            deliveries,
            broken
        );
        await consumer.StartAsync(assignment.Destination, broker.Offset, cancellation);
        return consumer.StopAsync;
    }

    // A stream's depth is all that it holds, read or not.
    public async Task<QueueState?> StateAsync(string destination, CancellationToken cancellation)
    {
        if (await FindQueueAsync(destination, cancellation) is not { } found)
        {
            throw new PerfOpsException($"there is no queue '{destination}'.");
        }

        return new QueueState(destination, broker.IsStream ? null : found.MessageCount, found.ConsumerCount);
    }

    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) =>
        RabbitManagement.ListAsync(broker, cancellation);

    public async Task BrowseAsync(string destination, Func<Message, bool> show, CancellationToken cancellation)
    {
        await StateAsync(destination, cancellation);
        await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
        if (broker.IsStream)
        {
            var browser = new SubscriptionBrowser(show);
            await new RabbitConsumer(broker, channel, browser.Deliveries, broken).StartAsync(
                destination,
                broker.Offset,
                cancellation
            );
            await browser.WaitAsync(cancellation);
            return;
        }

        while (
            await channel.BasicGetAsync(destination, autoAck: false, cancellation) is { } got
            && show(RabbitConsumer.Read(got.BasicProperties, got.Body, got.RoutingKey))
        )
        {
            // Closing the channel puts them all back.
        }
    }

    public async ValueTask DisposeAsync()
    {
        await connection.AbortAsync(TimeSpan.FromSeconds(1));
        await connection.DisposeAsync();
    }

    private Task<QueueDeclareOk?> FindQueueAsync(string name, CancellationToken cancellation) =>
        FindAsync(probe => probe.QueueDeclarePassiveAsync(name, cancellation), cancellation);

    // The broker answers "not found" by closing the channel, so each question has its own.
    private async Task<T?> FindAsync<T>(Func<IChannel, Task<T>> ask, CancellationToken cancellation)
        where T : class
    {
        await using var probe = await connection.CreateChannelAsync(cancellationToken: cancellation);
        try
        {
            return await ask(probe);
        }
        catch (OperationInterruptedException error) when (error.ShutdownReason?.ReplyCode == NotFound)
        {
            return null;
        }
    }

    private async Task<IChannel> OpenChannelAsync(bool confirms, CancellationToken cancellation)
    {
        var channel = await connection.CreateChannelAsync(
            new CreateChannelOptions(confirms, publisherConfirmationTrackingEnabled: false),
            cancellation
        );
        channel.ChannelShutdownAsync += OnShutdown;
        return channel;
    }

    private Task OnShutdown(object sender, ShutdownEventArgs reason)
    {
        if (reason.Initiator != ShutdownInitiator.Application)
        {
            broken(reason.ReplyText);
        }

        return Task.CompletedTask;
    }

    private async Task RenewAsync(string token)
    {
        while (connection.IsOpen)
        {
            await Task.Delay(TokenCheck);
            await BestEffort.Close(async () =>
            {
                if (!connection.IsOpen)
                {
                    return;
                }

                var fresh = await broker.Settings.Token!(CancellationToken.None);
                if (fresh != token)
                {
                    token = fresh;
                    await connection.UpdateSecretAsync(token, "The token was renewed.");
                }
            });
        }
    }
}
