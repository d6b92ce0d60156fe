using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;

namespace PerfOps.Formats.Importing;

/// <summary>Unpacks gzip, and notices a file that was cut off, at which .NET's own stream just ends.</summary>
internal sealed class GzipFile(FileStream file, Action cutOff) : GZipStream(file, CompressionMode.Decompress)
{
    private long unpacked;

    public override int Read(byte[] buffer, int offset, int count) => Count(base.Read(buffer, offset, count), count);

    public override int Read(Span<byte> buffer)
    {
        var room = ArrayPool<byte>.Shared.Rent(buffer.Length);
        var count = Read(room, 0, buffer.Length);
        room.AsSpan(0, count).CopyTo(buffer);
        ArrayPool<byte>.Shared.Return(room);
        return count;
    }

    /// <summary>Adds up what was unpacked, and reports a cut file when the end is reached.</summary>
    private int Count(int read, int wanted)
    {
        unpacked += read;
        if (read == 0 && wanted > 0 && IsCutOff())
        {
            cutOff();
        }

        return read;
    }

    // A whole file ends with the length of its last part, which is all of it unless several files were joined.
    private bool IsCutOff()
    {
        const int HeaderAndTrailerBytes = 18;
        if (file.Length < HeaderAndTrailerBytes)
        {
            return true;
        }

        Span<byte> statedLength = stackalloc byte[4];
        var read = RandomAccess.Read(file.SafeFileHandle, statedLength, file.Length - statedLength.Length);
        return read == statedLength.Length && BinaryPrimitives.ReadUInt32LittleEndian(statedLength) != (uint)unpacked;
    }
}
