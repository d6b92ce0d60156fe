using System.Net;
using System.Net.Sockets;

namespace PerfOps.Protocols.Http.Connections;

/// <summary>
/// Connects to the first of a host's addresses that answers. Each gets a head start on the next, as in RFC 8305, so
/// that one which drops packets costs that head start and not a timeout.
/// </summary>
internal static class AddressRace
{
    /// <exception cref="SocketException">The first failure, when every address has failed.</exception>
    public static async Task<(T Stream, IPAddress Address)> RunAsync<T>(
        IReadOnlyList<IPAddress> addresses,
        TimeSpan headStart,
        Func<IPAddress, CancellationToken, Task<T>> connect,
        CancellationToken cancellation
    )
        where T : IDisposable
    {
        using var giveUp = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var attempts = new List<Task<T>>();
        var pending = new List<Task>();
        Task<T>? winner = null;
        while (winner is null && (attempts.Count < addresses.Count || pending.Count > 0))
        {
            if (attempts.Count < addresses.Count)
            {
                attempts.Add(connect(addresses[attempts.Count], giveUp.Token));
                pending.Add(attempts[^1]);
            }

            Task[] nextTurn = attempts.Count < addresses.Count ? [Task.Delay(headStart, giveUp.Token)] : [];
            var ended = await Task.WhenAny([.. pending, .. nextTurn]);
            if (pending.Remove(ended) && ended.IsCompletedSuccessfully)
            {
                winner = (Task<T>)ended;
            }
        }

        await giveUp.CancelAsync();
        foreach (var loser in attempts.Where(attempt => attempt != winner))
        {
            _ = DiscardAsync(loser);
        }

        winner ??= attempts[0];
        return (await winner, addresses[attempts.IndexOf(winner)]);
    }

    private static async Task DiscardAsync<T>(Task<T> attempt)
        where T : IDisposable
    {
        await ((Task)attempt).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (attempt.IsCompletedSuccessfully)
        {
            attempt.Result.Dispose();
        }
    }
}
