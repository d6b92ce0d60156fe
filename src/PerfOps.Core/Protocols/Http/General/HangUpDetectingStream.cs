using System.Runtime.CompilerServices;
using PerfOps.EventLoops;
using PerfOps.Protocols.Http.Connections;

namespace PerfOps.Protocols.Http.General;

/// <summary>
/// Watches an HTTP/1.1 connection for a server that hangs up instead of answering. .NET would then silently send the
/// request again, whatever its method, so this throws, and leaves the decision to the <see cref="ResendPolicy"/>.
/// </summary>
internal sealed class HangUpDetectingStream(Stream inner) : AsyncOnlyStream
{
    private volatile bool awaitsAnswer;
    private bool hasAnswered;

    private bool IsStale => awaitsAnswer && hasAnswered;

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        int count;
        try
        {
            count = await inner.ReadAsync(buffer, cancellationToken);
        }
        catch (IOException error) when (IsStale)
        {
            throw new StaleConnectionException(error);
        }

        if (count > 0)
        {
            hasAnswered = true;
            awaitsAnswer = false;
        }
        else if (buffer.Length > 0 && awaitsAnswer)
        {
            throw IsStale ? new StaleConnectionException() : new HttpIOException(HttpRequestError.ResponseEnded);
        }

        return count;
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    public override async ValueTask WriteAsync(
        ReadOnlyMemory<byte> buffer,
        CancellationToken cancellationToken = default
    )
    {
        awaitsAnswer = true;
        try
        {
            await inner.WriteAsync(buffer, cancellationToken);
        }
        catch (IOException error) when (IsStale)
        {
            throw new StaleConnectionException(error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
