using System.Text.Json;
using System.Text.Json.Nodes;

namespace PerfOps.Templates;

/// <summary>A number, list or object that stays one when it fills a whole JSON value.</summary>
internal sealed record JsonText(string Text)
{
    /// <summary>The items of a list, once they are known, so that no pick parses it again.</summary>
    public IReadOnlyList<object?>? Items { get; set; }

    /// <summary>A JSON value as a variable holds it.</summary>
    public static object? VariableOf(JsonNode? node) =>
        node switch
        {
            null => null,
            _ when node.GetValueKind() == JsonValueKind.String => node.GetValue<string>(),
            JsonValue number when number.TryGetValue<long>(out var whole) => whole,
            JsonValue flag when flag.TryGetValue<bool>(out var truth) => truth,
            _ => new JsonText(node.ToJsonString()),
        };

    public static object? VariableOf(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.String => value.GetString(),
            JsonValueKind.Number when value.TryGetInt64(out var whole) => whole,
            _ => VariableOf(JsonNode.Parse(value.GetRawText())),
        };

    /// <summary>Whether two variables' values are the same JSON. Text such as "7" may stand for 7.</summary>
    public static bool AreEqual(object? first, object? second)
    {
        if (first is null || second is null || first.Equals(second))
        {
            return Equals(first, second);
        }

        if (first is string || second is string)
        {
            return !IsContainer(first) && !IsContainer(second) && Escapes.None(first) == Escapes.None(second);
        }

        return JsonNode.DeepEquals(JsonNode.Parse(Escapes.JsonValue(first)), JsonNode.Parse(Escapes.JsonValue(second)));
    }

    /// <summary>A value inside this one, as a variable holds it; null when there is none.</summary>
    public object? Find(MemberPath path)
    {
        using var document = JsonDocument.Parse(Text);
        return path.TryFind(document.RootElement, out var found) ? VariableOf(found) : null;
    }

    public bool Equals(JsonText? other) => Text == other?.Text;

    public override int GetHashCode() => Text.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => Text;

    private static bool IsContainer(object value) => value is JsonText { Text: ['[' or '{', ..] };
}
