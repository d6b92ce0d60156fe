using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Path;
using PerfOps.Templates;

namespace PerfOps.Conditions;

/// <summary>Selects values in a reply's JSON body.</summary>
internal sealed class JsonPathSelector(Template path) : Selector
{
    private readonly Func<JsonElement, object?[]>? constantQuery = path.Constant is { } text ? TryCompile(text) : null;

    /// <summary>Null when it has placeholders.</summary>
    public string? Path => path.Constant;

    /// <summary>Whether it can match only one value, unlike a path with a wildcard, a slice or a filter.</summary>
    public bool IsSingular { get; } =
        path.Render(new StandInContext("0")) is var example
        && (
            MemberPath.TryParse(example[1..]) is not null
            || (WildcardPath.TryParse(example) is null && IsSingularQuery(example))
        );

    public override IReadOnlyList<string> Variables => path.Variables;

    public override bool ReadsBody => true;

    public static bool IsValid(string path) => TryCompile(path) is not null;

    public override object?[] All(ReplyView? reply, ITemplateContext scope)
    {
        var query = constantQuery
            ?? TryCompile(path.Render(scope))
            ?? throw new TemplateRenderException("A value does not fit its place in a JSONPath");
        return reply is null ? [] : query(reply.Json);
    }

    // Most paths are only names and indexes, which need none of the work of a general query.
    private static Func<JsonElement, object?[]>? TryCompile(string path)
    {
        if (path.StartsWith('$') && MemberPath.TryParse(path[1..]) is { } members)
        {
            return body => members.TryFind(body, out var found) ? [JsonText.VariableOf(found)] : [];
        }

        return WildcardPath.TryParse(path) is { } wildcards ? wildcards.Find : TryCompileQuery(path);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool IsSingularQuery(string path) => !JsonPath.TryParse(path, out var query) || query.IsSingular;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Func<JsonElement, object?[]>? TryCompileQuery(string path)
    {
        if (!JsonPath.TryParse(path, out var query))
        {
            return null;
        }

        return body =>
        {
            var matches = query.Evaluate(JsonNode.Parse(body.GetRawText())).Matches;
            return [.. matches.Select(match => JsonText.VariableOf(match.Value))];
        };
    }
}
