namespace PerfOps.Messaging.Abstractions;

/// <summary>For work on a link that may be dead, whose death is reported by itself.</summary>
internal static class BestEffort
{
    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(3);

    public static async ValueTask Wait(ValueTask work)
    {
        try
        {
            await work;
        }
        catch (Exception)
        {
            // The broker delivers again what it was not told of.
        }
    }

    /// <summary>Waits a short while at most.</summary>
    public static async Task Close(Func<Task> close) =>
        await Task.Run(close).WaitAsync(CloseTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    public static Task Close(IAsyncDisposable? link) =>
        link is null ? Task.CompletedTask : Close(() => link.DisposeAsync().AsTask());
}
