using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Path;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http.Checks;

/// <summary>Selects values in a response's JSON body.</summary>
internal sealed record JsonPathSelector : ResponseSelector
{
    private readonly Template path;
    private readonly Func<JsonElement, object?[]>? constantQuery;

    public JsonPathSelector(Template path)
    {
        this.path = path;
        constantQuery = path.Constant is { } text ? TryCompile(text) : null;
    }

    public override IReadOnlyList<string> Variables => path.Variables;

    public static bool IsValid(string path) => TryCompile(path) is not null;

    /// <returns>The values as variables hold them.</returns>
    public object?[] Select(JsonElement body, ITemplateContext scope)
    {
        var query = constantQuery
            ?? TryCompile(path.Render(scope))
            ?? throw new TemplateRenderException("A value does not fit its place in a JSONPath");
        return query(body);
    }

    // Most paths are only names and indexes, which need none of the work of a general query.
    private static Func<JsonElement, object?[]>? TryCompile(string path)
    {
        if (path.StartsWith('$') && MemberPath.TryParse(path[1..]) is { } members)
        {
            return body => members.TryFind(body, out var found) ? [JsonText.VariableOf(found)] : [];
        }

        return TryCompileQuery(path);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Func<JsonElement, object?[]>? TryCompileQuery(string path)
    {
        if (!JsonPath.TryParse(path, out var query))
        {
            return null;
        }

        return body =>
            [.. query.Evaluate(JsonNode.Parse(body.GetRawText())).Matches.Select(one => JsonText.VariableOf(one.Value))];
    }
}
