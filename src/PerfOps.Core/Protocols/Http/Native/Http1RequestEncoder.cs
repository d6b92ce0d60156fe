using System.Buffers.Text;
using System.Text;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Http.Native;

/// <summary>Writes the head of a request as HTTP/1.1 has it.</summary>
internal static class Http1RequestEncoder
{
    // The words of the request line, the names of the three headers that are written here, and a length.
    private const int MaxFixedBytes = 96;

    // Each header has a colon, a space and a line end.
    private const int HeaderPunctuation = 4;

    private const int MaxBytesPerCharacter = 3;
    private const int MaxCopiedCharacters = 64;

    public static int MaxHeadLength(PreparedRequest request)
    {
        var characters = request.Method.Length + request.PathAndQuery.Length + HostOf(request).Length;
        foreach (var (name, value) in request.Headers)
        {
            characters += name.Length + value.Length + HeaderPunctuation;
        }

        return MaxFixedBytes + (MaxBytesPerCharacter * characters) + (request.Cookies?.Length ?? 0);
    }

    /// <returns>The number of bytes written.</returns>
    public static int WriteHead(PreparedRequest request, Span<byte> buffer)
    {
        var rest = buffer;
        Append(ref rest, request.Method);
        Append(ref rest, " "u8);
        Append(ref rest, request.PathAndQuery);
        Append(ref rest, " HTTP/1.1\r\nHost: "u8);
        Append(ref rest, HostOf(request));
        foreach (var (name, value) in request.Headers)
        {
            Append(ref rest, "\r\n"u8);
            Append(ref rest, name);
            Append(ref rest, ": "u8);
            Append(ref rest, value);
        }

        if (request.Cookies is { } cookies)
        {
            Append(ref rest, "\r\nCookie: "u8);
            rest = rest[Encoding.Latin1.GetBytes(cookies, rest)..];
        }

        var usuallyHasNoBody = request.Method is "GET" or "HEAD" or "DELETE" or "OPTIONS";
        if (request.Body is not null || !usuallyHasNoBody)
        {
            Append(ref rest, "\r\nContent-Length: "u8);
            Utf8Formatter.TryFormat(request.Body?.Length ?? 0, rest, out var digits);
            rest = rest[digits..];
        }

        Append(ref rest, "\r\n\r\n"u8);
        return buffer.Length - rest.Length;
    }

    private static string HostOf(PreparedRequest request) => request.StatedHost ?? request.Origin.Authority;

    private static void Append(ref Span<byte> rest, string text)
    {
        // Most texts are a few ASCII characters, which are copied sooner than an encoder is called.
        var target = rest;
        var count = 0;
        while (count < text.Length && count < MaxCopiedCharacters && char.IsAscii(text[count]))
        {
            target[count] = (byte)text[count];
            count++;
        }

        if (count < text.Length)
        {
            count += Encoding.UTF8.GetBytes(text.AsSpan(count), target[count..]);
        }

        rest = target[count..];
    }

    private static void Append(ref Span<byte> rest, ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(rest);
        rest = rest[bytes.Length..];
    }
}
