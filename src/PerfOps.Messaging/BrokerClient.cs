using System.Runtime.CompilerServices;
using System.Threading.Channels;
using PerfOps.Messaging.Execution;

namespace PerfOps.Messaging;

/// <summary>
/// One connection for looking at a broker, or for moving a few messages by hand. It goes to the first host that
/// answers, and does not reconnect.
/// </summary>
/// <param name="timeout">For each answer of the broker.</param>
internal sealed class BrokerClient(BrokerEndpoint endpoint, TimeSpan timeout, CancellationToken stop) : IAsyncDisposable
{
    private const int Window = 1000;

    private readonly HostRotation hosts = new(endpoint.Hosts, first: 0, TimeProvider.System);
    private readonly List<Task> unconfirmed = [];
    private TaskCompletionSource<string> death = new();
    private IBrokerConnection? connection;
    private ISender? sender;

    /// <summary>The destinations of a plan's step that it may not consume from without the user's consent.</summary>
    public static async Task<List<string>> ForeignAsync(IConsumingStep step, CancellationToken stop)
    {
        await using var client = new BrokerClient(step.Source!, TimeSpan.FromSeconds(10), stop);
        var foreign = new List<string>();
        foreach (var name in step.Destinations)
        {
            if (await client.NeedsConsentAsync(name, step.KnowsItsOwn))
            {
                foreign.Add(name);
            }
        }

        return foreign;
    }

    public async Task<bool> NeedsConsentAsync(string destination, bool knowsItsOwn) =>
        Topology.NeedsConsent(
            await Ask((connection, cancellation) => connection.InspectAsync(destination, cancellation)),
            endpoint.Capabilities,
            knowsItsOwn
        );

    public Task<IReadOnlyList<string>> ListAsync() =>
        Ask((connection, cancellation) => connection.ListAsync(cancellation));

    /// <summary>Where the broker tells no depth, the messages are counted by browsing them.</summary>
    public async Task<QueueState> StateAsync(string destination)
    {
        long count = 0;
        if (await Ask((connection, cancellation) => connection.StateAsync(destination, cancellation)) is { } state)
        {
            return state;
        }

        await BrowseAsync(destination, _ =>
        {
            count++;
            return true;
        });
        return new QueueState(destination, count);
    }

    public Task BrowseAsync(string destination, Func<Message, bool> show) =>
        Do((connection, cancellation) => connection.BrowseAsync(destination, show, cancellation));

    /// <summary>
    /// All go to the destination of the first. Only <see cref="FlushAsync"/> tells that the broker has them.
    /// </summary>
    public async Task SendAsync(string destination, Message message)
    {
        await Do(
            async (connection, cancellation) =>
            {
                if (sender is null)
                {
                    await PrepareToSendAsync(connection, destination, cancellation);
                    sender = await connection.OpenSenderAsync(destination, cancellation);
                }

                unconfirmed.Add(await sender.SendAsync(message, cancellation) ?? Task.CompletedTask);
            }
        );
        if (unconfirmed.Count >= Window && unconfirmed.Count % endpoint.Capabilities.Batch == 0)
        {
            await FlushAsync();
        }
    }

    public Task FlushAsync() =>
        Do(
            async (_, cancellation) =>
            {
                await (sender?.FlushAsync(cancellation) ?? Task.CompletedTask);
                await Task.WhenAll(unconfirmed);
                unconfirmed.Clear();
            }
        );

    /// <summary>
    /// Gives messages until there are enough, or none comes for a while. One is acknowledged only when the next is
    /// asked for.
    /// </summary>
    public async IAsyncEnumerable<Message> ReceiveAsync(
        string destination,
        long count,
        TimeSpan wait,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var offers = Channel.CreateUnbounded<(Message Message, TaskCompletionSource<bool> Answer)>();
        var ended = new TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously);
        var deliveries = new DeliveryHandler(async message =>
        {
            var answer = new TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously);
            offers.Writer.TryWrite((message, answer));
            await Task.WhenAny(answer.Task, ended.Task);
            return answer.Task.IsCompleted;
        });
        var made = new List<CreatedResource>();

        // Fails for a queue that is not there, so that a misspelt name makes none.
        await Ask((connection, token) => connection.StateAsync(destination, token));
        await Do((connection, token) => connection.RequireAsync(destination, token));
        await Do((connection, token) => connection.DeclareAsync(destination, forConsuming: true, made.Add, token));
        var unsubscribe = await Ask(
            (connection, token) => connection.SubscribeAsync(new ConsumerAssignment(destination), deliveries, token)
        );
        try
        {
            for (; count > 0; count--)
            {
                var next = offers.Reader.ReadAsync(CancellationToken.None).AsTask();
                if (await Task.WhenAny(next, death.Task, Task.Delay(wait, cancellation)) != next)
                {
                    if (death.Task.IsCompleted)
                    {
                        throw new PerfOpsException($"{endpoint.Name}: {await death.Task}");
                    }

                    // No message came in time.
                    break;
                }

                deliveries.IsSated = count == 1;
                yield return (await next).Message;
                (await next).Answer.SetResult(true);
            }
        }
        finally
        {
            ended.SetResult(false);
            await BestEffort.Close(deliveries.CloseAsync);
            await BestEffort.Close(unsubscribe);

            // A queue that was made may have got messages since, so only a subscription of our own goes.
            await BestEffort.Close(() =>
                Task.WhenAll(
                    made.Where(one => one.Kind == "subscription")
                        .Select(one => connection!.RemoveAsync(one, CancellationToken.None))
                )
            );
        }
    }

    public async ValueTask DisposeAsync() => await BestEffort.Close(connection);

    private async Task PrepareToSendAsync(IBrokerConnection open, string destination, CancellationToken cancellation)
    {
        if (endpoint.Creates)
        {
            await open.DeclareAsync(destination, forConsuming: false, _ => { }, cancellation);
            return;
        }

        try
        {
            await open.RequireAsync(destination, cancellation);
        }
        catch (PerfOpsException error)
        {
            throw new PerfOpsException($"{error.Message} Give -Create to make it.");
        }
    }

    private Task<bool> Do(Func<IBrokerConnection, CancellationToken, Task> work) =>
        Ask(
            async (connection, cancellation) =>
            {
                await work(connection, cancellation);
                return true;
            }
        );

    private async Task<IBrokerConnection> ConnectAsync(BrokerHost host)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(endpoint.Hosts.Count == 1 ? timeout : HostRotation.TryTimeout);
        var token = deadline.Token;

        // A host that refuses may report its link as broken, which says nothing about the next host's.
        var own = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        death = own;
        return await Task.Run(() => endpoint.Broker.ConnectAsync(host, cause => own.TrySetResult(cause), token), token)
            .WaitAsync(token);
    }

    private async Task<T> Ask<T>(Func<IBrokerConnection, CancellationToken, Task<T>> work)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var token = deadline.Token;
        try
        {
            connection ??= await hosts.FirstAsync(ConnectAsync, skipped: null, stop);
            deadline.CancelAfter(timeout);
            var answer = Task.Run(() => work(connection, token), token);

            if (await Task.WhenAny(answer, death.Task).WaitAsync(token) != answer)
            {
                throw new PerfOpsException(await death.Task);
            }

            return await answer;
        }
        catch (Exception error)
        {
            throw new PerfOpsException($"{endpoint.Name}: {ReconnectingConnection.Explain(error)}");
        }
    }
}
