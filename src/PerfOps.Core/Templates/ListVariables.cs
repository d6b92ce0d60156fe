using System.Text.Json;

namespace PerfOps.Templates;

/// <summary>
/// The lists that extractions leave. A variable holds the first match, and <c>name[*]</c> holds all of them.
/// </summary>
internal static class ListVariables
{
    public static string NameOf(string variable) => variable + "[*]";

    /// <summary>The variable that a placeholder reaches into: <c>ids</c> for <c>ids[0]</c>.</summary>
    public static string HolderOf(string name) => name.Split('[', '.')[0];

    /// <summary>The names in a placeholder that may mean all of a variable's matches, not only the first.</summary>
    public static IEnumerable<string> ListsIn(string placeholder)
    {
        var words = PlaceholderSyntax.WordsOf(placeholder).ToList();
        var usesList =
            placeholder.Contains('[')
            || placeholder.Contains(".length", StringComparison.Ordinal)
            || words.Exists(word => word.ToLowerInvariant() is "pick" or "join" or ValueTypes.Json);
        return usesList ? words.Append(ValueTypes.Split(placeholder).Name) : [];
    }

    public static JsonText ToJson(IReadOnlyList<object?> values) =>
        new($"[{string.Join(',', values.Select(value => value is null ? "null" : Escapes.JsonValue(value)))}]")
        {
            Items = values,
        };

    /// <summary>The items of a list. A single value is a list of one, as it is in PowerShell.</summary>
    public static IReadOnlyList<object?> Items(object value)
    {
        if (value is not JsonText { Text: ['[', ..] } list)
        {
            return value is System.Collections.IList items ? [.. items.Cast<object?>()] : [value];
        }

        if (list.Items is null)
        {
            using var document = JsonDocument.Parse(list.Text);
            list.Items = [.. document.RootElement.EnumerateArray().Select(JsonText.VariableOf)];
        }

        return list.Items;
    }
}
