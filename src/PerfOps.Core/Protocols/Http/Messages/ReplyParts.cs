using System.Text;

namespace PerfOps.Protocols.Http.Messages;

/// <summary>The parts of a reply that somebody will look at. A client counts the rest and throws it away.</summary>
internal sealed class ReplyParts
{
    public const string SetCookie = "Set-Cookie";
    public const string Location = "Location";
    public const string ContentType = "Content-Type";
    public const string ContentEncoding = "Content-Encoding";
    public const string ServerTiming = "Server-Timing";
    public const string RetryAfter = "Retry-After";
    public const string Date = "Date";

    private readonly string[] headers;

    /// <param name="extractedHeaders">The headers that are wanted beyond those that every step needs.</param>
    public ReplyParts(bool keepsBody, params IEnumerable<string> extractedHeaders)
    {
        string[] ofBody = keepsBody ? [ContentType, ContentEncoding] : [];
        string[] wanted = [SetCookie, Location, ServerTiming, .. ofBody, .. extractedHeaders];
        headers = [.. wanted.Distinct(StringComparer.OrdinalIgnoreCase)];
        KeepsBody = keepsBody;
    }

    public bool KeepsBody { get; }

    /// <summary>How many bytes to keep of a body that is not wanted whole.</summary>
    public int StartLength { get; init; }

    public bool KeepsAllHeaders { get; init; }

    public ReadOnlySpan<string> Headers => headers;

    /// <summary>The name of a header as text, if it is wanted.</summary>
    public string? FindHeader(ReadOnlySpan<byte> name)
    {
        foreach (var header in headers)
        {
            if (header.Length == name.Length && Ascii.EqualsIgnoreCase(name, header))
            {
                return header;
            }
        }

        return KeepsAllHeaders ? Encoding.Latin1.GetString(name) : null;
    }
}
