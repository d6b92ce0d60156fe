using System.Text.Json;

namespace PerfOps.Templates;

/// <summary>
/// The lists that extractions leave. A variable holds the first match, and <c>name[*]</c> holds all of them.
/// </summary>
internal static class ListVariables
{
    public static string NameOf(string variable) => variable + "[*]";

    /// <summary>Whether a placeholder may mean all the matches of its variable, and not only the first.</summary>
    public static bool IsListUse(string placeholder)
    {
        var (name, type) = ValueTypes.Split(placeholder);
        return type == ValueTypes.Json || name.Contains('[') || name.EndsWith(".length", StringComparison.Ordinal);
    }

    public static JsonText ToJson(IEnumerable<object?> values) =>
        new($"[{string.Join(',', values.Select(value => value is null ? "null" : Escapes.JsonValue(value)))}]");

    /// <summary>The items of a list. A single value is a list of one, as it is in PowerShell.</summary>
    public static List<object?> Items(object value)
    {
        if (value is JsonText { Text: ['[', ..] } list)
        {
            using var document = JsonDocument.Parse(list.Text);
            return [.. document.RootElement.EnumerateArray().Select(JsonText.VariableOf)];
        }

        return value is System.Collections.IList items ? [.. items.Cast<object?>()] : [value];
    }
}
