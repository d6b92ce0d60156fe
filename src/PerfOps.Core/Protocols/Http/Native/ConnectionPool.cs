using System.Runtime.CompilerServices;
using PerfOps.EventLoops;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Http.Native;

/// <summary>
/// One event loop's connections to one server. A request that finds none idle takes the first that opens or comes free.
/// Only that loop's thread may use it.
/// </summary>
/// <param name="open">Opens a connection. It may end on any thread.</param>
internal sealed class ConnectionPool(EventLoop loop, Func<CancellationToken, Task<Http1Connection>> open) : IDisposable
{
    // A round of the loop opens two connections, and one more for each this many requests that wait.
    private const int WaitersForEachOpening = 128;

    // An attempt that no request waits for any more is given up within this time.
    private static readonly TimeSpan SurplusAttemptLifetime = TimeSpan.FromSeconds(5);

    private readonly Stack<Http1Connection> idle = new();
    private readonly LinkedList<TaskCompletionSource<Http1Connection>> waiting = [];
    private int attemptCount;
    private bool willOpen;
    private bool isDisposed;

    private Action<Http1Connection> KeepConnection => field ??= Keep;

    public ValueTask SendAsync(PreparedRequest request, HttpReply reply, CancellationToken cancellation)
    {
        while (idle.TryPop(out var connection))
        {
            // A request that cannot be sent again is worth a call to the system, to see that its connection is open.
            if (connection.IsUsable(looksAfresh: !request.IsIdempotent))
            {
                return connection.ExchangeAsync(request, reply, KeepConnection, cancellation);
            }

            connection.Dispose();
        }

        return WaitAndSendAsync(request, reply, cancellation);
    }

    /// <summary>Closes the idle connections now, and the others when their requests have ended.</summary>
    public void Dispose()
    {
        isDisposed = true;
        while (idle.TryPop(out var connection))
        {
            connection.Dispose();
        }
    }

    private async ValueTask WaitAndSendAsync(PreparedRequest request, HttpReply reply, CancellationToken cancellation)
    {
        var waiter = new TaskCompletionSource<Http1Connection>();
        var place = waiting.AddLast(waiter);
        OpenLater();

        Http1Connection connection;
        using (cancellation.UnsafeRegister(_ => GiveUp(place, cancellation), state: null))
        {
            connection = await loop.ResumeAfter(waiter.Task);
        }

        await connection.ExchangeAsync(request, reply, KeepConnection, cancellation);
    }

    private void GiveUp(LinkedListNode<TaskCompletionSource<Http1Connection>> place, CancellationToken cancellation)
    {
        if (place.List is not null)
        {
            waiting.Remove(place);
            place.Value.SetCanceled(cancellation);
        }
    }

    // A loop that has fallen behind has replies to read, which free connections. Opening one for each waiting request
    // instead would put it further behind, and flood the server.
    private void OpenLater()
    {
        if (!willOpen && attemptCount < waiting.Count)
        {
            willOpen = true;
            loop.Post(OpenSome);
        }
    }

    private void OpenSome()
    {
        willOpen = false;
        for (var left = 2 + (waiting.Count / WaitersForEachOpening); left > 0 && attemptCount < waiting.Count; left--)
        {
            _ = OpenAsync();
        }

        OpenLater();
    }

    private async Task OpenAsync()
    {
        using var abandon = new CancellationTokenSource();
        attemptCount++;
        var attempt = open(abandon.Token);
        while (!attempt.IsCompleted && attemptCount <= waiting.Count)
        {
            await WaitBrieflyAsync(attempt);
            await loop.Enter();
        }

        attemptCount--;
        var isWanted = attempt.IsCompleted;
        if (!isWanted)
        {
            abandon.Cancel();
        }

        try
        {
            Keep(await loop.ResumeAfter(attempt));
        }
        catch (Exception error)
        {
            if (isWanted && waiting.Count > attemptCount)
            {
                TakeWaiter().SetException(error);
            }
        }
    }

    private static ConfiguredTaskAwaitable WaitBrieflyAsync(Task attempt) =>
        attempt.WaitAsync(SurplusAttemptLifetime).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private void Keep(Http1Connection connection)
    {
        if (waiting.Count > 0)
        {
            TakeWaiter().SetResult(connection);
        }
        else if (isDisposed)
        {
            connection.Dispose();
        }
        else
        {
            connection.Opening = [];
            idle.Push(connection);
        }
    }

    private TaskCompletionSource<Http1Connection> TakeWaiter()
    {
        var waiter = waiting.First!.Value;
        waiting.RemoveFirst();
        return waiter;
    }
}
