using System.Text.Json;
using System.Text.Json.Nodes;

namespace PerfOps.Templates;

/// <summary>A number, list or object that stays one when it fills a whole JSON value.</summary>
internal sealed record JsonText(string Text)
{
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

    /// <summary>A value inside this one, as a variable holds it; null when there is none.</summary>
    public object? Find(MemberPath path) =>
        path.TryFind(JsonNode.Parse(Text), out var found) ? VariableOf(found) : null;

    public override string ToString() => Text;
}
