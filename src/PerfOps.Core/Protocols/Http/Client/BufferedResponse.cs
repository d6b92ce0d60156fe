using System.Buffers;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Text;

namespace PerfOps.Protocols.Http.Client;

/// <summary>An answer that has been read to its last byte.</summary>
/// <param name="body">Null when it was not kept, or was too large to keep.</param>
internal sealed class BufferedResponse(HttpResponseMessage response, long length, MemoryStream? body)
{
    public const int MaxKeptMegabytes = 16;

    private const int MaxKept = MaxKeptMegabytes * 1024 * 1024;

    /// <summary>The size of the body as it was sent.</summary>
    public long Length => length;

    /// <summary>The body, unpacked and decoded.</summary>
    /// <exception cref="InvalidDataException">It is too large, or its compression is broken.</exception>
    public string Text => field ??= Decode();

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public static async ValueTask<BufferedResponse> Read(
        HttpResponseMessage response,
        bool keepBody,
        CancellationToken cancellation
    )
    {
        var stream = await response.Content.ReadAsStreamAsync(cancellation);
        var buffer = ArrayPool<byte>.Shared.Rent(16 * 1024);
        var kept = keepBody ? new MemoryStream() : null;
        try
        {
            long total = 0;
            while (await stream.ReadAsync(buffer, cancellation) is > 0 and var count)
            {
                total += count;
                kept = total > MaxKept ? null : kept;
                kept?.Write(buffer, 0, count);
            }

            return new BufferedResponse(response, total, kept);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    public string? Header(string name) =>
        response.Headers.NonValidated.TryGetValues(name, out var values)
        || response.Content.Headers.NonValidated.TryGetValues(name, out values)
            ? values.ToString()
            : null;

    private static InvalidDataException TooLarge() =>
        new($"The body is over {MaxKeptMegabytes} MB, too large to look into.");

    private string Decode()
    {
        var packed = body ?? throw TooLarge();
        packed.Position = 0;
        using Stream unpacked = Header("Content-Encoding")?.Trim().ToUpperInvariant() switch
        {
            "GZIP" => new GZipStream(packed, CompressionMode.Decompress),
            "DEFLATE" => new ZLibStream(packed, CompressionMode.Decompress),
            "BR" => new BrotliStream(packed, CompressionMode.Decompress),
            _ => packed,
        };
        using var reader = new StreamReader(unpacked, Charset());
        var text = new StringBuilder();
        Span<char> block = stackalloc char[2048];
        while (reader.Read(block) is > 0 and var count)
        {
            if (text.Append(block[..count]).Length > MaxKept)
            {
                throw TooLarge();
            }
        }

        return text.ToString();
    }

    private Encoding Charset() =>
        response.Content.Headers.ContentType?.CharSet?.Trim('"').ToUpperInvariant() switch
        {
            null or "UTF-8" => Encoding.UTF8,
            "ISO-8859-1" => Encoding.Latin1,
            "UTF-16" => Encoding.Unicode,
            var other => CodePagesEncodingProvider.Instance.GetEncoding(other) ?? Encoding.UTF8,
        };
}
