using System.Buffers;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using PerfOps.Text;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace PerfOps.Protocols.Http.Messages;

/// <summary>Unpacks the body of a reply and reads it as text, in bounded memory.</summary>
internal static class BodyDecoder
{
    public const int MaxBytes = MaxMegabytes * 1024 * 1024;

    private const int MaxMegabytes = 16;
    private const int MaxEncodings = 3;

    // A zstd frame names the memory that unpacking it takes. RFC 9659 allows 2^23 bytes on the web.
    private const int MaxZstdWindowLog = 23;

    public static InvalidDataException TooLarge() =>
        new($"The body is over {MaxMegabytes} MB, too large to look into.");

    /// <exception cref="InvalidDataException">It is too large, or cannot be unpacked.</exception>
    public static string Decode(ReadOnlyMemory<byte> body, string? contentEncoding, string? contentType)
    {
        const StringSplitOptions Tidy = StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries;
        var encodings = contentEncoding?.ToLowerInvariant().Split(',', Tidy) ?? [];
        if (encodings.Length > MaxEncodings)
        {
            throw new InvalidDataException($"The body is packed more than {MaxEncodings} times over.");
        }

        // The encodings are listed in the order in which they were applied.
        for (var index = encodings.Length - 1; index >= 0 && !body.IsEmpty; index--)
        {
            body = Unpack(body, encodings[index]);
        }

        return Charsets.Decode(body.Span, ContentTypes.Parameter(contentType, "charset"));
    }

    private static ReadOnlyMemory<byte> Unpack(ReadOnlyMemory<byte> body, string encoding)
    {
        using var packed = new MemoryStream(body.ToArray());
        switch (encoding)
        {
            case "gzip" or "x-gzip":
                return ReadAll(new GZipStream(packed, CompressionMode.Decompress));
            case "deflate" when HasZlibHeader(body.Span):
                return ReadAll(new ZLibStream(packed, CompressionMode.Decompress));
            case "deflate":
                // Some servers leave out the header that the standard asks for, and browsers accept that.
                return ReadAll(new DeflateStream(packed, CompressionMode.Decompress));
            case "br":
                return ReadAll(new BrotliStream(packed, CompressionMode.Decompress));
            case "zstd":
                return ReadZstd(packed);
            case "compress" or "x-compress" or "dcb" or "dcz" or "aes128gcm":
                throw new InvalidDataException($"The body has the encoding {encoding}, which cannot be unpacked.");
            default:
                // Servers write such things as "identity", "none" and "utf-8" here, and browsers pass over them.
                return body;
        }
    }

    private static bool HasZlibHeader(ReadOnlySpan<byte> body) =>
        body is [var method, var flags, ..] && (method & 0x0F) == 8 && ((method << 8) | flags) % 31 == 0;

    // A method of its own, so that the library is loaded only when a server has used zstd.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ReadOnlyMemory<byte> ReadZstd(Stream packed)
    {
        try
        {
            var unpacked = new DecompressionStream(packed);
            unpacked.SetParameter(ZSTD_dParameter.ZSTD_d_windowLogMax, MaxZstdWindowLog);
            return ReadAll(unpacked);
        }
        catch (Exception error) when (error is ZstdException or EndOfStreamException)
        {
            throw new InvalidDataException($"The body cannot be unpacked as zstd: {error.Message}", error);
        }
    }

    private static ReadOnlyMemory<byte> ReadAll(Stream unpacked)
    {
        using (unpacked)
        {
            var bytes = new ArrayBufferWriter<byte>();
            while (unpacked.Read(bytes.GetSpan(4096)) is > 0 and var count)
            {
                bytes.Advance(count);
                if (bytes.WrittenCount > MaxBytes)
                {
                    throw TooLarge();
                }
            }

            return bytes.WrittenMemory;
        }
    }
}
