using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using PerfOps.Parsing;
using PerfOps.Templates;

namespace PerfOps.Conditions;

/// <summary>Compares a value with the text that a condition holds against it.</summary>
internal static class ValueComparer
{
    /// <summary>Numbers are equal by their value, lists and objects as JSON, and all else as text.</summary>
    public static bool AreEqual(object value, string expected)
    {
        var text = Escapes.None(value);
        if (text == expected)
        {
            return true;
        }

        if (value is JsonText { Text: ['[' or '{', ..] })
        {
            return IsSameJson(text, expected);
        }

        // Text such as 007 is an id, and is not the number 7.
        var areNumbers = YamlParser.IsJsonNumber(text) && YamlParser.IsJsonNumber(expected);
        return areNumbers && ToDecimal(text) is { } number && number == ToDecimal(expected);
    }

    /// <returns>Below, at or above zero as the first is less, equal or greater; null unless both are numbers.</returns>
    public static int? Order(string first, string second)
    {
        if (ToDecimal(first) is { } left && ToDecimal(second) is { } right)
        {
            return left.CompareTo(right);
        }

        return ToDouble(first) is { } large && ToDouble(second) is { } other ? large.CompareTo(other) : null;
    }

    public static bool IsNumber(string text) => ToDouble(text) is not null;

    private static decimal? ToDecimal(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    private static double? ToDouble(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : null;

    private static bool IsSameJson(string json, string expected)
    {
        try
        {
            return JsonNode.DeepEquals(JsonNode.Parse(json), JsonNode.Parse(expected));
        }
        catch (JsonException)
        {
            return false;
        }
    }
}
