using System.Net;
using System.Net.Sockets;
using PerfOps.Platforms;
using PerfOps.Text;

namespace PerfOps.EventLoops;

/// <summary>
/// One thread that serves many sockets. Code that awaits one of them resumes on this thread as soon as the socket is
/// ready, so a request never passes from one thread to another.
/// </summary>
/// <remarks>
/// The thread has no synchronization context, because .NET would then move the continuations of its own TLS and HTTP
/// code to the thread pool. Code that has awaited anything else comes back through <see cref="Enter"/>.
/// </remarks>
internal sealed class EventLoop
{
    private static readonly TimeSpan IdleWait = TimeSpan.FromSeconds(1);

    // Each socket is lent this much to read ahead into. A longer reply is read on by its own reader.
    private const int ReadAheadSize = 16 * 1024;

    private readonly byte[] readAheadSpace = new byte[16 * ReadAheadSize];
    private readonly List<PolledSocket> ready = [];
    private readonly IPoller poller;
    private readonly Thread thread;
    private readonly List<ILoopTask> tasks = [];
    private readonly HashSet<PolledSocket> sockets = [];
    private readonly TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock gate = new();
    private Queue<Action> posted = new();
    private Queue<Action> running = new();
    private volatile bool hasPosted;
    private bool isClosing;
    private bool isClosed;

    /// <param name="poller">The loop disposes it.</param>
    public EventLoop(IPoller poller)
    {
        this.poller = poller;
        thread = new Thread(Run) { IsBackground = true, Name = "PerfOps loop" };
        thread.UnsafeStart();
    }

    /// <summary>Whether the caller is on the loop's thread.</summary>
    public bool IsCurrent => Thread.CurrentThread == thread;

    public SendBatch Sends { get; } = new();

    public LoopAwaitable Enter() => new(this);

    /// <summary>Awaits work that may end on another thread, and comes back to the loop, also when it fails.</summary>
    public async Task<T> ResumeAfter<T>(Task<T> work)
    {
        try
        {
            return await work;
        }
        finally
        {
            await Enter();
        }
    }

    /// <summary>Runs an action on the loop, or on the thread pool when the loop has closed.</summary>
    public void Post(Action action)
    {
        if (!PostWhileOpen(action))
        {
            ThreadPool.UnsafeQueueUserWorkItem(static late => late(), action, preferLocal: false);
        }
    }

    /// <returns>False when the loop has closed, so that the action will not run.</returns>
    public bool PostWhileOpen(Action action)
    {
        lock (gate)
        {
            if (isClosed)
            {
                return false;
            }

            posted.Enqueue(action);
            if (!hasPosted)
            {
                hasPosted = true;
                poller.Wake();
            }

            return true;
        }
    }

    public void Add(ILoopTask task) => Post(() => tasks.Add(task));

    /// <summary>Makes a socket and starts to connect it. The caller is on the loop.</summary>
    public PolledSocket BeginConnect(IPEndPoint address)
    {
        ObjectDisposedException.ThrowIf(isClosing, this);
        var socket = FileHandles.OpenSocket(address.AddressFamily);
        var polled = new PolledSocket(this, poller, socket);
        try
        {
            socket.NoDelay = true;
            socket.Blocking = false;
            poller.BeginConnect(socket, address);
            poller.Add(polled);
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }

        sockets.Add(polled);
        return polled;
    }

    /// <summary>Has a socket served in this round. The caller is on the loop.</summary>
    public void MarkReady(PolledSocket socket) => ready.Add(socket);

    /// <summary>Forgets a socket that is about to be closed. The caller is on the loop.</summary>
    public void Remove(PolledSocket socket)
    {
        sockets.Remove(socket);
        poller.Remove(socket);
    }

    /// <summary>Runs what has been posted so far, closes the sockets that are left, and ends the thread.</summary>
    public Task CloseAsync()
    {
        PostWhileOpen(() => isClosing = true);
        return ended.Task;
    }

    private void Run()
    {
        while (!isClosing)
        {
            var (wait, isPrecise) = GiveTurns();
            poller.Wait(wait, isPrecise);
            ServeReady();
            RunPosted();
            ServeReady();
        }

        foreach (var socket in sockets.ToList())
        {
            socket.Close();
        }

        lock (gate)
        {
            isClosed = true;
        }

        RunPosted();
        poller.Dispose();
        ended.SetResult();
    }

    private (TimeSpan Wait, bool IsPrecise) GiveTurns()
    {
        var shortest = IdleWait;
        var isPrecise = false;
        for (var index = tasks.Count - 1; index >= 0; index--)
        {
            if (tasks[index].TakeTurn() is not { } wait)
            {
                tasks.RemoveAt(index);
                continue;
            }

            shortest = Durations.Min(shortest, wait);
            isPrecise |= tasks[index].NeedsPreciseTiming;
        }

        return (Durations.Max(shortest, TimeSpan.Zero), isPrecise);
    }

    /// <summary>
    /// Reads from all the ready sockets, then resumes their readers, and then sends what those wrote.
    /// </summary>
    private void ServeReady()
    {
        var used = 0;
        for (var index = 0; index < ready.Count && used + ReadAheadSize <= readAheadSpace.Length; index++)
        {
            used += ready[index].ReadAhead(new ArraySegment<byte>(readAheadSpace, used, ReadAheadSize));
        }

        Sends.IsOpen = true;
        foreach (var socket in ready)
        {
            socket.Resume();
            socket.KeepUnread();
        }

        ready.Clear();
        Sends.IsOpen = false;
        Sends.Flush();
    }

    // What these actions post in turn waits for the next round, so that the sockets are served in between.
    private void RunPosted()
    {
        if (!hasPosted)
        {
            return;
        }

        lock (gate)
        {
            (running, posted) = (posted, running);
            hasPosted = false;
        }

        while (running.TryDequeue(out var action))
        {
            action();
        }
    }
}
