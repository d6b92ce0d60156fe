using System.Net.Sockets;
using Microsoft.Diagnostics.NETCore.Client;

namespace PerfOps.Diagnosis.EventPipes;

/// <summary>
/// A session on the events of a .NET process on this machine, whose stream is read on a thread of its own.
/// </summary>
internal sealed class EventPipe : IDisposable
{
    private const int BufferMegabytes = 128;

    private static readonly TimeSpan StartTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(10);

    private readonly EventPipeSession session;
    private readonly Task reading;

    private EventPipe(EventPipeSession session, Action<Stream> read)
    {
        this.session = session;
        reading = Task.Factory.StartNew(
            () => read(session.EventStream),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    /// <summary>Those of the processes that run .NET, other than this one.</summary>
    public static IEnumerable<int> DotNetAmong(IEnumerable<int> processes) =>
        processes.Intersect(DiagnosticsClient.GetPublishedProcesses()).Where(id => id != Environment.ProcessId);

    /// <summary>Whether an error on starting a session only means that the process does not let us in.</summary>
    public static bool IsRefusal(Exception error) =>
        error
            is DiagnosticsClientException
                or IOException
                or UnauthorizedAccessException
                or OperationCanceledException
                or TimeoutException
                or SocketException;

    /// <param name="wantsStacks">Whether the names of all methods, which stacks need, are to follow at the end.</param>
    /// <returns>Null when the process does not let us in.</returns>
    public static async Task<EventPipe?> TryStartAsync(
        int process,
        EventPipeProvider[] providers,
        bool wantsStacks,
        Action<Stream> read
    )
    {
        using var deadline = new CancellationTokenSource(StartTimeout);
        try
        {
            var client = new DiagnosticsClient(process);
            return new EventPipe(
                await client.StartEventPipeSessionAsync(providers, wantsStacks, BufferMegabytes, deadline.Token),
                read
            );
        }
        catch (Exception error) when (IsRefusal(error))
        {
            return null;
        }
    }

    /// <summary>Has the process send what it still holds.</summary>
    /// <returns>False when the stream was not read to its end.</returns>
    public async Task<bool> StopAsync(CancellationToken stop)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(StopTimeout);
        try
        {
            await session.StopAsync(deadline.Token);
            await reading.WaitAsync(deadline.Token);
            return true;
        }
        catch (Exception)
        {
            // A stream that is cut off fails in many ways, and none of them may cost the result.
            return false;
        }
    }

    // Closing the stream ends the session, even in a process that hangs.
    public void Dispose() => session.Dispose();
}
