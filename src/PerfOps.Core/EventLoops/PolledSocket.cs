using System.Net.Sockets;

namespace PerfOps.EventLoops;

/// <summary>
/// A non-blocking socket, with what its poller has found out about it. Only its loop's thread may use it.
/// </summary>
internal sealed class PolledSocket(EventLoop loop, Socket socket)
{
    // A peer that sends faster than it is read must not keep the loop from its other sockets and its timers.
    private const int MaxReadsInARow = 16;

    private bool hasPeerClosed;
    private int readsInARow;

    public EventLoop Loop => loop;

    public Socket Socket => socket;

    public Readiness Readable { get; } = new();

    public Readiness Writable { get; } = new();

    /// <summary>The number by which the poller knows it.</summary>
    public int Slot { get; set; }

    public bool IsClosed { get; private set; }

    /// <summary>Resumes whoever waits for what the socket is now ready to do.</summary>
    public void OnReady(bool isReadable, bool isWritable, bool hasPeerClosed)
    {
        this.hasPeerClosed |= hasPeerClosed;
        if (isWritable)
        {
            Writable.Set();
        }

        if (isReadable)
        {
            readsInARow = 0;
            Readable.Set();
        }
    }

    /// <summary>Reads what has arrived. With an empty buffer it only tells whether anything may have.</summary>
    /// <returns>Null when the caller must wait for <see cref="Readable"/>; 0 at the end of the stream.</returns>
    public int? TryReceive(Span<byte> buffer)
    {
        ThrowIfClosed();
        if (!Readable.IsSet)
        {
            return null;
        }

        if (buffer.IsEmpty)
        {
            return 0;
        }

        if (readsInARow == MaxReadsInARow)
        {
            Readable.Clear();
            loop.Post(() => OnReady(isReadable: true, isWritable: false, hasPeerClosed: false));
            return null;
        }

        readsInARow++;
        var count = socket.Receive(buffer, SocketFlags.None, out var error);
        if (error == SocketError.WouldBlock)
        {
            Readable.Clear();
            return null;
        }

        ThrowIfFailed(error);

        // A short read has emptied the socket, which spares a further call to find that out.
        if (count > 0 && count < buffer.Length && !hasPeerClosed)
        {
            Readable.Clear();
        }

        return count;
    }

    /// <returns>How many bytes were taken. At 0, the caller must wait for <see cref="Writable"/>.</returns>
    public int TrySend(ReadOnlySpan<byte> bytes)
    {
        ThrowIfClosed();
        var count = socket.Send(bytes, SocketFlags.None, out var error);
        if (error == SocketError.WouldBlock)
        {
            Writable.Clear();
            return 0;
        }

        ThrowIfFailed(error);
        return count;
    }

    /// <summary>Closes it, and resumes whoever waits for it, to fail. Any thread may call this.</summary>
    public void Close()
    {
        if (!loop.IsCurrent)
        {
            loop.PostWhileOpen(Close);
            return;
        }

        if (IsClosed)
        {
            return;
        }

        IsClosed = true;
        loop.Remove(this);
        socket.Dispose();
        OnReady(isReadable: true, isWritable: true, hasPeerClosed: true);
    }

    /// <summary>Closes it if the token is cancelled, since a half-made exchange leaves a connection unusable.</summary>
    public CancellationTokenRegistration CloseOn(CancellationToken cancellation) =>
        cancellation.UnsafeRegister(static state => ((PolledSocket)state!).Close(), this);

    private static void ThrowIfFailed(SocketError error)
    {
        if (error != SocketError.Success)
        {
            var cause = new SocketException((int)error);
            throw new IOException(cause.Message, cause);
        }
    }

    private void ThrowIfClosed()
    {
        if (IsClosed)
        {
            ThrowIfFailed(SocketError.OperationAborted);
        }
    }
}
