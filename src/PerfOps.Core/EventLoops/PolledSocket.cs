using System.Diagnostics;
using System.Net.Sockets;

namespace PerfOps.EventLoops;

/// <summary>
/// A non-blocking socket, with what its poller has found out about it. Only its loop's thread may use it.
/// </summary>
internal sealed class PolledSocket(EventLoop loop, IPoller poller, Socket socket)
{
    // A peer that sends faster than it is read must not keep the loop from its other sockets and its timers.
    private const int MaxReadsInARow = 16;

    private ArraySegment<byte> unread;
    private byte[]? unsent;

    // An error that came up while the loop read or sent for it, and that its own next call must report.
    private SocketError lateError;
    private bool hasPeerClosed;
    private int readsInARow;

    public EventLoop Loop => loop;

    public Socket Socket => socket;

    public Readiness Readable { get; } = new();

    public Readiness Writable { get; } = new();

    /// <summary>The number by which the poller knows it.</summary>
    public int Slot { get; set; }

    public bool IsClosed { get; private set; }

    /// <summary>The <see cref="Stopwatch"/> timestamp at which its latest bytes were taken from the system.</summary>
    public long ReceivedAt { get; private set; }

    /// <summary>Whether the system may have more for it than has been read ahead.</summary>
    private bool MayHaveMore { get; set; }

    /// <summary>Notes what it is now ready to do. Its loop then resumes whoever waits for that.</summary>
    public void OnReady(bool isReadable, bool isWritable, bool hasPeerClosed)
    {
        this.hasPeerClosed |= hasPeerClosed;
        if (isWritable && SendUnsent())
        {
            Writable.IsSet = true;
        }

        if (isReadable)
        {
            readsInARow = 0;
            MayHaveMore = true;
            Readable.IsSet = true;
        }

        loop.MarkReady(this);
    }

    /// <summary>
    /// Takes what has arrived for a reader that waits, so that no other socket's work delays its timing.
    /// </summary>
    /// <param name="space">Lent until <see cref="KeepUnread"/>.</param>
    /// <returns>How much of the space was used.</returns>
    public int ReadAhead(ArraySegment<byte> space)
    {
        if (!Readable.IsAwaited || !MayHaveMore || unread.Count > 0 || IsClosed)
        {
            return 0;
        }

        unread = space[..(Receive(space) ?? 0)];
        return unread.Count;
    }

    public void Resume()
    {
        Writable.ResumeIfSet();
        Readable.ResumeIfSet();
    }

    /// <summary>Copies what its reader has left out of the space that the loop lent.</summary>
    public void KeepUnread() => unread = unread.Count == 0 ? default : new ArraySegment<byte>(unread.ToArray());

    /// <summary>Whether the peer has sent something or closed, though nobody has asked it anything.</summary>
    /// <param name="looksAfresh">Whether to ask the system, and not to rely on the loop's last wait.</param>
    public bool HasIncoming(bool looksAfresh) =>
        unread.Count > 0 || ((looksAfresh || MayHaveMore) && socket.Poll(0, SelectMode.SelectRead));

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

        var count = unread.Count > 0 ? TakeUnread(buffer) : ReceiveInTurn(buffer);
        Readable.IsSet = count is not null && (MayHaveMore || unread.Count > 0);
        if (count == 0)
        {
            ThrowIfFailed(lateError);
        }

        return count;
    }

    /// <returns>How many bytes were taken. At 0, the caller must wait for <see cref="Writable"/>.</returns>
    public int TrySend(ReadOnlySpan<byte> bytes)
    {
        ThrowIfClosed();
        ThrowIfFailed(lateError);
        if (unsent is null && loop.Sends.TryAdd(this, bytes))
        {
            return bytes.Length;
        }

        var count = unsent is null ? Send(bytes) : 0;
        ThrowIfFailed(lateError);
        return count;
    }

    /// <summary>Sends bytes that <see cref="TrySend"/> has taken. What does not fit goes when there is room.</summary>
    public void SendOrKeep(ReadOnlySpan<byte> bytes)
    {
        while (unsent is null && !bytes.IsEmpty && Send(bytes) is > 0 and var count)
        {
            bytes = bytes[count..];
        }

        if (!bytes.IsEmpty && lateError == SocketError.Success)
        {
            unsent = [.. unsent ?? [], .. bytes];
        }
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

        loop.Sends.Flush();
        IsClosed = true;
        unsent = null;
        loop.Remove(this);
        socket.Dispose();
        Readable.IsSet = true;
        Writable.IsSet = true;
        Resume();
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

    private int TakeUnread(Span<byte> buffer)
    {
        var count = Math.Min(unread.Count, buffer.Length);
        unread.AsSpan(0, count).CopyTo(buffer);
        unread = unread[count..];
        return count;
    }

    private int? ReceiveInTurn(Span<byte> buffer)
    {
        if (readsInARow < MaxReadsInARow)
        {
            return Receive(buffer);
        }

        loop.Post(() => OnReady(isReadable: true, isWritable: false, hasPeerClosed: false));
        return null;
    }

    /// <returns>Null when nothing has arrived; 0 at the end of the stream and on an error.</returns>
    private int? Receive(Span<byte> buffer)
    {
        readsInARow++;
        var count = poller.Receive(socket, buffer, out var error);
        if (error == SocketError.WouldBlock)
        {
            MayHaveMore = false;
            return null;
        }

        ReceivedAt = Stopwatch.GetTimestamp();
        NoteError(error);

        // A short read has emptied the socket, which spares a further call to find that out.
        MayHaveMore = count == 0 || count == buffer.Length || hasPeerClosed;
        return count;
    }

    /// <returns>0 when there is no room, and on an error.</returns>
    private int Send(ReadOnlySpan<byte> bytes)
    {
        var count = poller.Send(socket, bytes, out var error);
        if (error == SocketError.WouldBlock)
        {
            Writable.IsSet = false;
            return 0;
        }

        NoteError(error);
        return count;
    }

    /// <returns>Whether nothing is left to send.</returns>
    private bool SendUnsent()
    {
        if (unsent is { } rest)
        {
            unsent = null;
            SendOrKeep(rest);
        }

        return unsent is null;
    }

    private void NoteError(SocketError error)
    {
        if (lateError == SocketError.Success)
        {
            lateError = error;
        }
    }
}
