using System.Globalization;
using System.Security;
using System.Text.Encodings.Web;
using PerfOps.Parsing;

namespace PerfOps.Templates;

/// <summary>The ways to write a value so that it stays one value in its place.</summary>
internal static class Escapes
{
    public static string None(object value) =>
        value switch
        {
            bool flag => flag ? "true" : "false",
            DateTime or DateTimeOffset => ((IFormattable)value).ToString("o", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    public static string Url(object value) => Uri.EscapeDataString(None(value));

    public static string PathSegment(object value)
    {
        if (None(value) is "." or "..")
        {
            throw new TemplateRenderException("A value would leave its path");
        }

        return Url(value);
    }

    public static string Xml(object value) => SecurityElement.Escape(None(value));

    // A token read from a file often ends in a line break.
    public static string Header(object value)
    {
        var text = None(value).Trim();
        if (text.Any(IsControl))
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

    private static bool IsControl(char letter) => char.IsControl(letter) && letter != '\t';
}
