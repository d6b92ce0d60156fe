using System.Net;
using System.Net.Sockets;
using System.Runtime.CompilerServices;

namespace PerfOps.EventLoops;

/// <summary>
/// A TCP connection on an event loop, as a stream that TLS and .NET's HTTP client can be laid over. Any thread may call
/// it. A call that has to wait resumes on the loop's thread.
/// </summary>
internal sealed class LoopStream(PolledSocket socket) : AsyncOnlyStream
{
    public PolledSocket Socket => socket;

    /// <summary>
    /// Makes reads resume on the thread pool. A TLS handshake sets this, since its milliseconds of work would delay
    /// the timing of the loop's other requests.
    /// </summary>
    public bool ResumesOffLoop { get; set; }

    /// <exception cref="SocketException">The connection was not made.</exception>
    public static async Task<LoopStream> ConnectAsync(EventLoop loop, IPEndPoint address, CancellationToken stop)
    {
        await loop.Enter();
        var socket = loop.BeginConnect(address);
        using (socket.CloseOn(stop))
        {
            await socket.Writable.WaitAsync();
        }

        var error = socket.IsClosed
            ? (int)SocketError.OperationAborted
            : (int)socket.Socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error)!;
        if (error != 0)
        {
            socket.Close();
            stop.ThrowIfCancellationRequested();
            throw new SocketException(error);
        }

        return new LoopStream(socket);
    }

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (socket.Loop.IsCurrent && !ResumesOffLoop && socket.TryReceive(buffer.Span) is { } count)
        {
            return new ValueTask<int>(count);
        }

        return ReadWhenReadyAsync(buffer, cancellationToken);
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        var sent = socket.Loop.IsCurrent && !buffer.IsEmpty ? socket.TrySend(buffer.Span) : 0;
        return sent == buffer.Length ? ValueTask.CompletedTask : WriteWhenReadyAsync(buffer[sent..], cancellationToken);
    }

    protected override void Dispose(bool disposing)
    {
        socket.Close();
        base.Dispose(disposing);
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<int> ReadWhenReadyAsync(Memory<byte> buffer, CancellationToken cancellation)
    {
        await socket.Loop.Enter();
        int? count;
        using (socket.CloseOn(cancellation))
        {
            do
            {
                await socket.Readable.WaitAsync();
                cancellation.ThrowIfCancellationRequested();
                count = socket.TryReceive(buffer.Span);
            } while (count is null);
        }

        if (ResumesOffLoop)
        {
            await Task.Yield();
        }

        return count.Value;
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    private async ValueTask WriteWhenReadyAsync(ReadOnlyMemory<byte> rest, CancellationToken cancellation)
    {
        await socket.Loop.Enter();
        using var onCancel = socket.CloseOn(cancellation);
        while (!rest.IsEmpty)
        {
            await socket.Writable.WaitAsync();
            cancellation.ThrowIfCancellationRequested();
            rest = rest[socket.TrySend(rest.Span)..];
        }
    }
}
