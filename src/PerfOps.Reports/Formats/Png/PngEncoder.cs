using System.Buffers.Binary;
using System.IO.Compression;

namespace PerfOps.Reports.Formats.Png;

/// <summary>Writes a canvas as a PNG file with 8 bits for each of red, green and blue.</summary>
internal static class PngEncoder
{
    private const uint CrcPolynomial = 0xEDB88320;

    public static void Write(Canvas canvas, Stream file)
    {
        byte[] header = [0, 0, 0, 0, 0, 0, 0, 0, 8, 2, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(header, canvas.Width);
        BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(4), canvas.Height);

        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal, leaveOpen: true))
        {
            for (var row = 0; row < canvas.Height; row++)
            {
                // Each row starts with its filter, which is none.
                zlib.WriteByte(0);
                zlib.Write(canvas.Row(row));
            }
        }

        file.Write([0x89, .. "PNG\r\n\u001a\n"u8]);
        WriteChunk(file, [.. "IHDR"u8, .. header]);
        WriteChunk(file, [.. "IDAT"u8, .. packed.ToArray()]);
        WriteChunk(file, [.. "IEND"u8]);
    }

    /// <param name="chunk">Its type of four letters, and its data.</param>
    private static void WriteChunk(Stream file, byte[] chunk)
    {
        Span<byte> number = stackalloc byte[4];
        BinaryPrimitives.WriteInt32BigEndian(number, chunk.Length - 4);
        file.Write(number);
        file.Write(chunk);
        BinaryPrimitives.WriteUInt32BigEndian(number, Crc(chunk));
        file.Write(number);
    }

    private static uint Crc(byte[] bytes)
    {
        var crc = uint.MaxValue;
        foreach (var value in bytes)
        {
            crc ^= value;
            for (var bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ ((crc & 1) * CrcPolynomial);
            }
        }

        return ~crc;
    }
}
