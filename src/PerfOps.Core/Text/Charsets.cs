using System.Text;

namespace PerfOps.Text;

/// <summary>The encodings that the charset of a Content-Type can name.</summary>
internal static class Charsets
{
    private const int Windows1252 = 1252;

    /// <returns>Null when there is no such charset.</returns>
    public static Encoding? Find(string name)
    {
        if (name.ToLowerInvariant() is "utf-8" or "utf8")
        {
            return Encoding.UTF8;
        }

        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>Reads text as a browser does: by its byte-order mark, else by its charset, else as UTF-8.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes, string? charset) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8.GetString(bytes[3..]),
            [0xFF, 0xFE, ..] => Encoding.Unicode.GetString(bytes[2..]),
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode.GetString(bytes[2..]),
            _ => ForReading(charset).GetString(bytes),
        };

    private static Encoding ForReading(string? charset)
    {
        var encoding = (charset is null ? null : Find(charset)) ?? Encoding.UTF8;

        // What is labelled Latin-1 or ASCII is often Windows-1252, which includes both.
        var isWestern = encoding.CodePage == Encoding.Latin1.CodePage || encoding.CodePage == Encoding.ASCII.CodePage;
        return isWestern ? CodePagesEncodingProvider.Instance.GetEncoding(Windows1252)! : encoding;
    }
}
