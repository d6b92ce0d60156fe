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
        var room = new byte[buffer.Length];
        var count = Read(room, 0, room.Length);
        room.AsSpan(0, count).CopyTo(buffer);
        return count;
    }

    // A whole file ends with the length of its last part, which is all of it unless several files were joined.
    private int Count(int read, int wanted)
    {
        unpacked += read;
        Span<byte> stated = stackalloc byte[4];
        if (
            read == 0
            && wanted > 0
            && (
                file.Length < 18
                || (
                    RandomAccess.Read(file.SafeFileHandle, stated, file.Length - 4) == 4
                    && BinaryPrimitives.ReadUInt32LittleEndian(stated) != (uint)unpacked
                )
            )
        )
        {
            cutOff();
        }

        return read;
    }
}
