using System.Runtime.CompilerServices;
using PerfOps.EventLoops;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Sse;

/// <summary>Counts the bytes of an event stream, and ends one whose event would otherwise fill the memory.</summary>
internal sealed class MeteredStream(Stream inner) : AsyncOnlyStream
{
    private long eventStart;

    public long ByteCount { get; private set; }

    public void EndEvent() => eventStart = ByteCount;

    /// <exception cref="InvalidDataException">An event is too large.</exception>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        var count = await inner.ReadAsync(buffer, cancellationToken);
        ByteCount += count;
        return ByteCount - eventStart <= BodyDecoder.MaxBytes ? count : throw BodyDecoder.TooLarge();
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default) =>
        throw new NotSupportedException();
}
