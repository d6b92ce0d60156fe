using System.Runtime.CompilerServices;

namespace PerfOps.Protocols.Http.Client;

/// <summary>
/// Watches an HTTP/1.1 connection for a server that hangs up instead of answering, upon which .NET silently sends the
/// request again. On a new connection that would hide a failure, so it is made one. On a reused connection the server
/// may just have closed it as idle, so the second try stands and is counted.
/// </summary>
internal sealed class SilentRetryDetectingStream(Stream inner, Action onResend) : Stream
{
    private volatile bool awaitsAnswer;
    private bool hasAnswered;

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        var count = await inner.ReadAsync(buffer, cancellationToken);
        if (count > 0)
        {
            hasAnswered = true;
            awaitsAnswer = false;
        }
        else if (buffer.Length > 0 && awaitsAnswer)
        {
            if (!hasAnswered)
            {
                throw new HttpIOException(HttpRequestError.ResponseEnded, "The server hung up without answering.");
            }

            awaitsAnswer = false;
            onResend();
        }

        return count;
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        awaitsAnswer = true;
        return inner.WriteAsync(buffer, cancellationToken);
    }

    public override Task FlushAsync(CancellationToken cancellationToken) => inner.FlushAsync(cancellationToken);

    public override void Flush() => inner.Flush();

    public override int Read(byte[] buffer, int offset, int count) => inner.Read(buffer, offset, count);

    public override void Write(byte[] buffer, int offset, int count) => inner.Write(buffer, offset, count);

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
