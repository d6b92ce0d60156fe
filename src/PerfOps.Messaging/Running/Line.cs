using System.Diagnostics.CodeAnalysis;
using PerfOps.Messaging.Contract;
using PerfOps.Messaging.Reading;

namespace PerfOps.Messaging.Running;

/// <summary>A connection that is made again whenever it breaks, the same way for every broker.</summary>
/// <param name="prepare">Opens on a new link whatever the line carries.</param>
[SuppressMessage("Design", "CA1001", Justification = "Its token source has no timer, and is cancelled on closing.")]
internal sealed class Line(Endpoint endpoint, Outages outages, Func<ILink, CancellationToken, Task> prepare)
{
    private static readonly TimeSpan BetweenTries = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestTry = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource closing = new();
    private volatile Task<ILink> ready = Task.FromCanceled<ILink>(new CancellationToken(canceled: true));

    /// <summary>Unfinished while the line is down.</summary>
    public Task<ILink> Ready => ready;

    public Action? OnBroken { get; init; }

    /// <summary>The words of whatever a client library threw, without the layers that say nothing.</summary>
    public static string Explain(Exception error) =>
        error is OperationCanceledException or TimeoutException ? "It did not answer in time."
        : error is PerfOpsException ? error.Message
        : error.GetBaseException().Message.Split('\n')[0].Trim();

    public async Task OpenAsync(CancellationToken cancellation)
    {
        var (link, death) = await ConnectAsync(cancellation);
        ready = Task.FromResult(link);
        _ = KeepAsync(link, death);
    }

    public async Task CloseAsync()
    {
        await closing.CancelAsync();
        await Quietly.Close(ready.IsCompletedSuccessfully ? ready.Result : null);
    }

    private async Task<(ILink, Task<string>)> ConnectAsync(CancellationToken cancellation)
    {
        var death = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(LongestTry);
        var link = await Task.Run(
                () => endpoint.Broker.ConnectAsync(cause => death.TrySetResult(cause), deadline.Token),
                deadline.Token
            )
            .WaitAsync(deadline.Token);
        try
        {
            using var abandon = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            var prepared = Task.Run(() => prepare(link, abandon.Token), abandon.Token);
            if (
                await Task.WhenAny(prepared, death.Task).WaitAsync(cancellation) != prepared
                && await Task.WhenAny(prepared, Task.Delay(BetweenTries, cancellation)) != prepared
            )
            {
                await abandon.CancelAsync();
                throw new PerfOpsException(await death.Task);
            }

            await prepared;
            return (link, death.Task);
        }
        catch (Exception)
        {
            _ = Quietly.Close(link);
            throw;
        }
    }

    private async Task KeepAsync(ILink link, Task<string> death)
    {
        while (
            await Task.WhenAny(death, Task.Delay(Timeout.Infinite, closing.Token)) == death
            && !closing.IsCancellationRequested
        )
        {
            var next = new TaskCompletionSource<ILink>(TaskCreationOptions.RunContinuationsAsynchronously);
            ready = next.Task;
            outages.Begin(await death);
            OnBroken?.Invoke();
            _ = Quietly.Close(link);
            if (await ReconnectAsync() is not { } fresh)
            {
                next.SetCanceled();
                return;
            }

            (link, death) = fresh;
            outages.End();
            next.SetResult(link);
            _ = Quietly.Close(closing.IsCancellationRequested ? link : null);
        }
    }

    private async Task<(ILink, Task<string>)?> ReconnectAsync()
    {
        while (!closing.IsCancellationRequested)
        {
            try
            {
                await Task.Delay(BetweenTries, closing.Token);
                return await ConnectAsync(closing.Token);
            }
            catch (Exception)
            {
                // Whoever waits for the line decides when it has taken too long.
            }
        }

        return null;
    }
}
