using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace PerfOps.Messaging.Execution;

/// <summary>
/// A connection that is made again whenever it breaks, on the next host, the same way for every broker.
/// </summary>
/// <param name="prepare">Opens on a new link whatever the line carries.</param>
[SuppressMessage("Design", "CA1001", Justification = "Its token source has no timer, and is cancelled on closing.")]
internal sealed class ReconnectingConnection(
    IBroker broker,
    HostRotation hosts,
    OutageTracker outages,
    Func<IBrokerConnection, CancellationToken, Task> prepare
)
{
    // A broker that refuses a request may close the link too, and the refusal says more.
    private static readonly TimeSpan WaitForRefusal = TimeSpan.FromMilliseconds(250);

    private readonly CancellationTokenSource closing = new();
    private volatile Task<IBrokerConnection> ready = Task.FromCanceled<IBrokerConnection>(
        new CancellationToken(canceled: true)
    );

    /// <summary>Unfinished while the line is down.</summary>
    public Task<IBrokerConnection> Ready => ready;

    public Action? OnBroken { get; init; }

    /// <summary>Is told how long each link took to connect and to prepare.</summary>
    public Action<TimeSpan>? OnConnected { get; init; }

    /// <summary>What must have ended before a link is prepared. The wait is no part of the link's time.</summary>
    public Func<Task>? Prerequisite { get; init; }

    /// <summary>The words of whatever a client library threw, without the layers that say nothing.</summary>
    public static string Explain(Exception error)
    {
        if (error is OperationCanceledException or TimeoutException)
        {
            return "It did not answer in time.";
        }

        return error is PerfOpsException ? error.Message : error.GetBaseException().Message.Split('\n')[0].Trim();
    }

    public async Task OpenAsync(CancellationToken cancellation)
    {
        var link = await hosts.FirstAsync(host => ConnectAsync(host, cancellation), outages.NoteSkipped, cancellation);
        await PrepareAsync(link, cancellation);
        ready = Task.FromResult(link.Connection);
        _ = KeepAsync(link);
    }

    public async Task CloseAsync()
    {
        await closing.CancelAsync();
        await BestEffort.Close(ready.IsCompletedSuccessfully ? ready.Result : null);
    }

    private async Task<Link> ConnectAsync(BrokerHost host, CancellationToken cancellation)
    {
        var death = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(HostRotation.TryTimeout);
        var token = deadline.Token;
        var start = Stopwatch.GetTimestamp();
        var connection = await Task.Run(
                () => broker.ConnectAsync(host, cause => death.TrySetResult(cause), token),
                token
            )
            .WaitAsync(token);
        return new Link(connection, death.Task, Stopwatch.GetElapsedTime(start));
    }

    private async Task PrepareAsync(Link link, CancellationToken cancellation)
    {
        try
        {
            using var abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            var token = abandon.Token;
            var prepared = Task.Run(
                async () =>
                {
                    await (Prerequisite?.Invoke() ?? Task.CompletedTask).WaitAsync(token);
                    var start = Stopwatch.GetTimestamp();
                    await prepare(link.Connection, token);
                    return Stopwatch.GetElapsedTime(start);
                },
                token
            );
            if (
                await Task.WhenAny(prepared, link.Death).WaitAsync(cancellation) != prepared
                && await Task.WhenAny(prepared, Task.Delay(WaitForRefusal, cancellation)) != prepared
            )
            {
                await abandon.CancelAsync();
                throw new PerfOpsException(await link.Death);
            }

            var preparing = await prepared;
            OnConnected?.Invoke(link.Connecting + preparing);
        }
        catch (Exception)
        {
            _ = BestEffort.Close(link.Connection);
            throw;
        }
    }

    private async Task KeepAsync(Link link)
    {
        while (
            await Task.WhenAny(link.Death, Task.Delay(Timeout.Infinite, closing.Token)) == link.Death
            && !closing.IsCancellationRequested
        )
        {
            var next = new TaskCompletionSource<IBrokerConnection>(TaskCreationOptions.RunContinuationsAsynchronously);
            ready = next.Task;
            outages.Begin(hosts.Attribute(await link.Death));
            OnBroken?.Invoke();
            _ = BestEffort.Close(link.Connection);
            if (await ReconnectAsync() is not { } fresh)
            {
                next.SetCanceled();
                return;
            }

            link = fresh;
            outages.End();
            next.SetResult(link.Connection);
            _ = BestEffort.Close(closing.IsCancellationRequested ? link.Connection : null);
        }
    }

    // Whoever waits for the line decides when it has taken too long.
    private async Task<Link?> ReconnectAsync()
    {
        while (!closing.IsCancellationRequested)
        {
            Link? link = null;
            try
            {
                hosts.Advance();
                await Task.Delay(hosts.RestLeft, closing.Token);
                link = await ConnectAsync(hosts.Current, closing.Token);
                await PrepareAsync(link, closing.Token);
                return link;
            }
            catch (Exception error)
            {
                // A host that answers and still cannot serve, as when a queue's only copy is down, tells the reason.
                outages.Obstacle = link is null ? outages.Obstacle : hosts.Attribute(Explain(error));
            }
        }

        return null;
    }

    private sealed record Link(IBrokerConnection Connection, Task<string> Death, TimeSpan Connecting);
}
