using System.Buffers;
using System.Globalization;
using System.Security;
using System.Text;
using System.Text.Encodings.Web;
using PerfOps.Parsing;

namespace PerfOps.Templates;

/// <summary>The ways to write a value so that it stays one value in its place.</summary>
internal static class Escapes
{
    private static readonly SearchValues<char> ControlCharacters = SearchValues.Create([
        .. Enumerable.Range(0, 0xA0).Select(code => (char)code).Where(one => char.IsControl(one) && one != '\t'),
    ]);

    public static string None(object value) =>
        value switch
        {
            string text => text,
            bool flag => flag ? "true" : "false",
            DateTime or DateTimeOffset => ((IFormattable)value).ToString("o", CultureInfo.InvariantCulture),
            long whole => whole.ToString(CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    public static string Url(object value) => (value as UrlText)?.Text ?? Uri.EscapeDataString(None(value));

    /// <summary>For a form whose Content-Type names another charset than UTF-8.</summary>
    public static Escape UrlIn(Encoding charset) =>
        value => (value as UrlText)?.Text ?? string.Concat(ToBytes(None(value), charset).Select(UrlByte));

    /// <summary>For the names of a multipart field and of its file, as browsers write them.</summary>
    public static string MultipartName(object value) =>
        None(value)
            .Replace("\"", "%22", StringComparison.Ordinal)
            .Replace("\r", "%0D", StringComparison.Ordinal)
            .Replace("\n", "%0A", StringComparison.Ordinal);

    /// <param name="charset">It must throw on a character that it lacks.</param>
    public static byte[] ToBytes(string text, Encoding charset)
    {
        try
        {
            return charset.GetBytes(text);
        }
        catch (EncoderFallbackException)
        {
            throw new TemplateRenderException($"The body holds a character that {charset.WebName} does not have");
        }
    }

    public static string PathSegment(object value)
    {
        var text = None(value);
        if (value is long or int)
        {
            return text;
        }

        if (text is "." or "..")
        {
            throw new TemplateRenderException("A value would leave its path");
        }

        return value is UrlText ? text : Url(text);
    }

    public static string Xml(object value) => SecurityElement.Escape(None(value));

    // A token read from a file often ends in a line break.
    public static string Header(object value)
    {
        var text = None(value).Trim();
        if (text.AsSpan().ContainsAny(ControlCharacters))
        {
            throw new TemplateRenderException("A header's value cannot hold a line break or another control character");
        }

        return text;
    }

    /// <summary>For a place between the quotes of a JSON string.</summary>
    public static string InJsonString(object value) => JavaScriptEncoder.UnsafeRelaxedJsonEscaping.Encode(None(value));

    /// <summary>For a whole JSON value, which keeps its type.</summary>
    public static string JsonValue(object value) =>
        value is JsonText or bool or int or long or decimal || (value is double number && double.IsFinite(number))
            ? None(value)
            : $"\"{InJsonString(value)}\"";

    /// <summary>
    /// For a place in JSON text that has no quotes round it, where text such as a CSV cell may be a number.
    /// </summary>
    public static string BareJsonValue(object value) =>
        value is string text && (text is "true" or "false" or "null" || YamlParser.IsJsonNumber(text))
            ? text
            : JsonValue(value);

    private static string UrlByte(byte code) => code < 0x80 ? Url((char)code) : $"%{code:X2}";
}
