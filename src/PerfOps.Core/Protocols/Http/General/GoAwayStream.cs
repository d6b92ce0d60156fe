using System.Runtime.CompilerServices;
using PerfOps.EventLoops;

namespace PerfOps.Protocols.Http.General;

/// <summary>
/// Holds back the end of an HTTP/2 connection that follows a GOAWAY. .NET may have given the connection a request that
/// it has not written yet. It would fail that request at the end, but sends it elsewhere while there is only the
/// GOAWAY.
/// </summary>
internal sealed class GoAwayStream(Stream inner) : AsyncOnlyStream
{
    private const int FrameHeadLength = 9;
    private const int LengthBytes = 3;
    private const byte GoAwayType = 7;

    // .NET closes the connection as soon as it has no request left, so only a request that was cut off waits this long.
    private static readonly TimeSpan MaxWait = TimeSpan.FromMilliseconds(500);

    private readonly TaskCompletionSource closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int headBytesSeen;
    private int payloadLeft;
    private bool hasGoAway;

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        int count;
        try
        {
            count = await inner.ReadAsync(buffer, cancellationToken);
        }
        catch (IOException) when (hasGoAway)
        {
            await WaitForCloseAsync();
            throw;
        }

        FollowFrames(buffer.Span[..count]);
        if (count == 0 && buffer.Length > 0 && hasGoAway)
        {
            await WaitForCloseAsync();
        }

        return count;
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        inner.WriteAsync(buffer, cancellationToken);

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            closed.TrySetResult();
            inner.Dispose();
        }

        base.Dispose(disposing);
    }

    private Task<Task> WaitForCloseAsync() => Task.WhenAny(closed.Task, Task.Delay(MaxWait));

    // A frame's head starts with the length of its payload, and then has its type.
    private void FollowFrames(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            if (headBytesSeen < FrameHeadLength)
            {
                payloadLeft = headBytesSeen < LengthBytes ? (payloadLeft << 8) | bytes[0] : payloadLeft;
                hasGoAway |= headBytesSeen == LengthBytes && bytes[0] == GoAwayType;
                headBytesSeen++;
                bytes = bytes[1..];
                continue;
            }

            var passed = Math.Min(payloadLeft, bytes.Length);
            payloadLeft -= passed;
            bytes = bytes[passed..];
            headBytesSeen = payloadLeft == 0 ? 0 : headBytesSeen;
        }
    }
}
