using System.Text;
using System.Text.Unicode;

namespace PerfOps.Protocols.Http.Messages;

/// <summary>
/// A header's value as text with one character for each byte. In that form a cookie goes back exactly as it came.
/// </summary>
internal static class HeaderBytes
{
    public static string Of(string text) =>
        Ascii.IsValid(text) ? text : Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text));

    /// <summary>Reads the bytes as UTF-8 if they are that, and otherwise as Latin-1.</summary>
    public static string ToText(string bytes)
    {
        // A client that the host program lends may hand over text that is decoded already.
        if (Ascii.IsValid(bytes) || bytes.AsSpan().ContainsAnyExceptInRange('\0', '\u00FF'))
        {
            return bytes;
        }

        var raw = Encoding.Latin1.GetBytes(bytes);
        return Utf8.IsValid(raw) ? Encoding.UTF8.GetString(raw) : bytes;
    }
}
