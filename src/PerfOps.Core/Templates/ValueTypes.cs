using System.Globalization;
using System.Text.Json;
using PerfOps.Parsing;

namespace PerfOps.Templates;

/// <summary>Gives a placeholder's value the type that stands after its name, as in <c>{{qty:number}}</c>.</summary>
internal static class ValueTypes
{
    public const string Json = "json";

    private static readonly string[] Names = ["number", "boolean", "string", Json];

    /// <returns>The placeholder without its type, and the type in lower case, or null if it names none.</returns>
    public static (string Name, string? Type) Split(string placeholder)
    {
        var colon = placeholder.LastIndexOf(':');
        var type = placeholder[(colon + 1)..].Trim().ToLowerInvariant();
        return colon > 0 && Names.Contains(type) ? (placeholder[..colon].TrimEnd(), type) : (placeholder, null);
    }

    /// <exception cref="TemplateRenderException">The value is not of that type.</exception>
    public static object Convert(object value, string type, string placeholder)
    {
        var text = Escapes.None(value);
        var converted = type switch
        {
            "number" => ToNumber(text.Trim()),
            "boolean" => ToBoolean(text.Trim()),
            Json => value is JsonText ? value : ToJson(text),
            _ => text,
        };
        var noun = type == Json ? "JSON" : $"a {type}";
        return converted ?? throw new TemplateRenderException($"The value of {{{{{placeholder}}}}} is not {noun}");
    }

    private static object? ToNumber(string text)
    {
        if (long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole))
        {
            return whole;
        }

        if (YamlParser.IsJsonNumber(text))
        {
            return new JsonText(text);
        }

        return decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;
    }

    private static bool? ToBoolean(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "yes" or "1" => true,
            "false" or "no" or "0" => false,
            _ => null,
        };

    private static JsonText? ToJson(string text)
    {
        try
        {
            JsonDocument.Parse(text).Dispose();
            return new JsonText(text.Trim());
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
