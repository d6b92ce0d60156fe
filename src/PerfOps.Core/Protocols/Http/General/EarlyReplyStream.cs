using System.Runtime.CompilerServices;
using PerfOps.EventLoops;

namespace PerfOps.Protocols.Http.General;

/// <summary>
/// Listens on an HTTP/1.1 connection while an upload waits for room. .NET reads a reply only after the whole request,
/// so it would miss a refusal such as 413 from a server that has stopped reading.
/// </summary>
internal sealed class EarlyReplyStream(Stream inner) : AsyncOnlyStream
{
    private const int ListenBytes = 16 * 1024;

    // A write up to this size fits into the system's buffers, and needs no listening.
    private const int MaxSmallWrite = 16 * 1024;

    private volatile TaskCompletionSource<byte[]>? refusal;
    private volatile bool isReading;

    // A read that was made to listen, whose bytes belong to the next reads of .NET.
    private Task<ReadOnlyMemory<byte>>? heard;

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (heard is not null)
        {
            var bytes = await heard.WaitAsync(cancellationToken);
            var taken = Math.Min(bytes.Length, buffer.Length);
            bytes[..taken].CopyTo(buffer);
            heard = taken < bytes.Length ? Task.FromResult(bytes[taken..]) : null;
            return taken;
        }

        isReading = true;
        try
        {
            var count = await inner.ReadAsync(buffer, cancellationToken);
            NoteRefusal(buffer.Span[..count]);
            return count;
        }
        finally
        {
            isReading = false;
        }
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        buffer.Length <= MaxSmallWrite
            ? inner.WriteAsync(buffer, cancellationToken)
            : UploadAsync(buffer, cancellationToken);

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }

    private async ValueTask UploadAsync(ReadOnlyMemory<byte> body, CancellationToken cancellation)
    {
        var refused = new TaskCompletionSource<byte[]>();
        refusal = refused;

        // On a connection that it uses again, .NET has a read under way already.
        heard ??= isReading ? null : ListenAsync();
        var writing = inner.WriteAsync(body, cancellation).AsTask();
        await Task.WhenAny(writing, refused.Task);
        if (writing.IsFaulted && heard is not null)
        {
            // A server that hangs up after its reply breaks the write, maybe before the reply has been read.
            await Task.WhenAny(heard);
        }

        refusal = null;
        if (!writing.IsCompletedSuccessfully && refused.Task.IsCompleted)
        {
            throw new EarlyReplyException(await refused.Task);
        }

        await writing;
    }

    private async Task<ReadOnlyMemory<byte>> ListenAsync()
    {
        var buffer = new byte[ListenBytes];
        var count = await inner.ReadAsync(buffer, CancellationToken.None);
        NoteRefusal(buffer.AsSpan(0, count));
        return buffer.AsMemory(0, count);
    }

    // .NET answers a 401 or a 407 itself where it has a Windows identity, and needs its connection for that.
    private void NoteRefusal(ReadOnlySpan<byte> bytes)
    {
        const int StatusStart = 9;
        if (refusal is { } waiting && bytes.StartsWith("HTTP/1."u8) && bytes.Length > StatusStart + 3)
        {
            var status = bytes.Slice(StatusStart, 3);
            if (status[0] is (byte)'4' or (byte)'5' && !status.SequenceEqual("401"u8) && !status.SequenceEqual("407"u8))
            {
                waiting.TrySetResult(bytes.ToArray());
            }
        }
    }
}
