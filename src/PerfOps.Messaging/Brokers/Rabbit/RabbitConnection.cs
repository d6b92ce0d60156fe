using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace PerfOps.Messaging.Brokers.Rabbit;

/// <summary>One AMQP 0-9-1 connection to RabbitMQ.</summary>
internal sealed class RabbitConnection(RabbitBroker broker, IConnection connection, Action<string> broken)
    : IBrokerConnection
{
    private static readonly TimeSpan TokenCheck = TimeSpan.FromSeconds(1);

    private readonly RabbitProbe probe = new(connection);

    public static async Task<IBrokerConnection> OpenAsync(
        RabbitBroker broker,
        BrokerHost host,
        Action<string> broken,
        CancellationToken cancellation
    )
    {
        var settings = broker.Settings;
        var token = settings.Token is { } source ? await source(cancellation) : null;
        var factory = new ConnectionFactory
        {
            HostName = host.Name,
            Port = host.Port,
            VirtualHost = broker.VirtualHost,
            UserName = settings.User ?? ConnectionFactory.DefaultUser,
            Password = token ?? settings.Password ?? ConnectionFactory.DefaultPass,
            ClientProvidedName = "PerfOps",
            AutomaticRecoveryEnabled = false,
            RequestedHeartbeat = broker.Heartbeat ?? ConnectionFactory.DefaultHeartbeat,
            MaxInboundMessageBodySize = 1 << 27,
            Ssl = new SslOption(host.Name, enabled: settings.Address.IsSecure)
            {
                Certs = settings.ClientCertificates(),
                CertificateValidationCallback = settings.Trusts,
            },
        };
        var connection = await factory.CreateConnectionAsync(cancellation);
        var link = new RabbitConnection(broker, connection, broken);
        connection.ConnectionShutdownAsync += link.OnShutdown;
        _ = token is null ? Task.CompletedTask : link.RenewAsync(token);
        return link;
    }

    public async Task<Ownership> InspectAsync(string destination, CancellationToken cancellation)
    {
        var traits = broker.IsStream ? null : await probe.TraitsAsync(destination, cancellation);
        if (traits is { IsStream: false })
        {
            return Ownership.Foreign;
        }

        var isShared = broker.Exchange.Length > 0 && await probe.HasExchangeAsync(broker.Exchange, cancellation);
        return isShared ? Ownership.Shared : Ownership.Free;
    }

    public async Task RequireAsync(string destination, CancellationToken cancellation)
    {
        if (broker.Exchange.Length == 0)
        {
            await StateAsync(broker.RoutingKey ?? destination, cancellation);
        }
        else if (!await probe.HasExchangeAsync(broker.Exchange, cancellation))
        {
            throw new PerfOpsException($"there is no exchange '{broker.Exchange}'.");
        }
    }

    public Task<QueueTraits?> TraitsAsync(string destination, CancellationToken cancellation) =>
        probe.TraitsAsync(destination, cancellation);

    public async Task DeclareAsync(
        string destination,
        bool forConsuming,
        Action<CreatedResource> made,
        CancellationToken cancellation
    )
    {
        await RefuseUnfitQueueAsync(destination, forConsuming && !broker.Settings.Usage.IsByHand, cancellation);
        if (broker.Predeclared)
        {
            return;
        }

        await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
        var hasExchange = await probe.HasExchangeAsync(broker.Exchange, cancellation);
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

        var hasQueue = await probe.FindQueueAsync(destination, cancellation) is not null;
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
        var isStream =
            broker.IsStream
            || (
                broker.Settings.Usage.IsByHand
                && await probe.TraitsAsync(assignment.Destination, cancellation) is { IsStream: true }
            );
        var channel = await OpenChannelAsync(confirms: false, cancellation);
        var consumer = new RabbitConsumer(broker, channel, deliveries, broken, assignment);
        await consumer.StartAsync(isStream, cancellation);
        return consumer.StopAsync;
    }

    // A stream's depth is all that it holds, read or not.
    public async Task<QueueState?> StateAsync(string destination, CancellationToken cancellation)
    {
        if (await probe.FindQueueAsync(destination, cancellation) is not { } found)
        {
            throw new PerfOpsException($"there is no queue '{destination}'.");
        }

        return new QueueState(destination, broker.IsStream ? null : found.MessageCount, found.ConsumerCount);
    }

    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) =>
        RabbitManagement.ListAsync(broker, cancellation);

    public async Task BrowseAsync(string destination, Func<Message, bool> show, CancellationToken cancellation)
    {
        var traits = await probe.TraitsAsync(destination, cancellation)
            ?? throw new PerfOpsException($"there is no queue '{destination}'.");
        if (traits.Type == "quorum")
        {
            throw new PerfOpsException(
                $"'{destination}' is a quorum queue, which cannot be browsed without harm. Each look counts as a "
                    + "failed "
                    + "delivery, and at its limit the broker drops the message. Get-PerfQueue counts them."
            );
        }

        await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
        if (traits.IsStream)
        {
            var browser = new SubscriptionBrowser(show);
            var reader = new RabbitConsumer(broker, channel, browser.Deliveries, broken, new(destination));
            await reader.StartAsync(isStream: true, cancellation);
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

    private async Task RefuseUnfitQueueAsync(string name, bool isConsumedByRun, CancellationToken cancellation)
    {
        var statedType = broker.QueueArguments.GetValueOrDefault("x-queue-type") as string;
        if ((statedType is null && !isConsumedByRun) || await probe.TraitsAsync(name, cancellation) is not { } traits)
        {
            return;
        }

        if (statedType is null ? traits.IsStream : statedType != traits.Type)
        {
            throw new PerfOpsException($"'{name}' exists as a {traits.Type} queue. Give that as the option QueueType.");
        }

        if (isConsumedByRun && broker is { AutoDelete: false, Polling: null })
        {
            traits.RefuseIfConsumersDeleteIt(name, "The option Polling leaves it, and AutoDelete accepts that.");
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
