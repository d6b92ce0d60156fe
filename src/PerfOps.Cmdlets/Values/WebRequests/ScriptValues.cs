using System.Globalization;
using System.Management.Automation.Language;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using PerfOps.Formats.Plans.Requests;
using PerfOps.Parsing;
using PerfOps.Scaffolding;

namespace PerfOps.Values.WebRequests;

/// <summary>
/// Works out the values of a script's expressions from their syntax, and follows its variables. Whatever only running
/// it could tell becomes an environment variable of the plan. A web session is a table with its cookies in a table.
/// </summary>
internal sealed class ScriptValues(Location start, ImportSession session)
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        MaxDepth = int.MaxValue,
    };

    private readonly Dictionary<string, (DataNode Value, long Size)> variables = new(StringComparer.OrdinalIgnoreCase);

    // Variables can double a text with each line, so what they expand to is counted.
    private long size;

    public static string TextOf(DataNode node) => node is ScalarNode scalar ? scalar.Text : JsonOf(node);

    public Location At(Ast node) => start with { Line = start.Line + node.Extent.StartLineNumber - 1 };

    public string Text(Ast node) => TextOf(Read(node));

    public DataNode Read(Ast node) => Read(node, depth: 0);

    /// <summary>Follows a statement that sets a variable, or adds to a table or a session in one.</summary>
    /// <returns>False for any other statement.</returns>
    public bool TryApply(StatementAst statement)
    {
        switch (statement)
        {
            case AssignmentStatementAst { Operator: TokenKind.Equals } assignment:
                return TrySet(assignment.Left, key: null, () => Read(assignment.Right));
            case PipelineAst
            {
                PipelineElements: [CommandExpressionAst { Expression: InvokeMemberExpressionAst call }, ..]
            } when Is(call.Member, "Add") && call.Arguments is { Count: 1 or 2 } arguments:
                var pair = arguments.Count == 2 ? [.. arguments] : CookieArguments(arguments[0]);
                return pair is [var name, var value, ..] && TrySet(call.Expression, Text(name), () => Read(value));
            default:
                return false;
        }
    }

    private static bool Is(Ast? node, string name) =>
        node is StringConstantExpressionAst text && text.Value.Equals(name, StringComparison.OrdinalIgnoreCase);

    private static List<ExpressionAst> CookieArguments(Ast node) =>
        node switch
        {
            InvokeMemberExpressionAst { Arguments: { } arguments } => [.. arguments],
            ParenExpressionAst { Pipeline: PipelineAst { PipelineElements: [CommandAst creation] } }
                when creation.CommandElements[^1].Find(part => part is ArrayLiteralAst, false)
                    is ArrayLiteralAst list => [.. list.Elements],
            _ => [],
        };

    private static string JsonOf(DataNode node) => ToJson(node)?.ToJsonString(Readable) ?? "null";

    private static JsonNode? ToJson(DataNode node) =>
        node switch
        {
            MapNode map => new JsonObject(map.Entries.Select(one => KeyValuePair.Create(one.Key, ToJson(one.Value)))),
            ListNode list => new JsonArray([.. list.Items.Select(ToJson)]),
            ScalarNode { Kind: ScalarKind.Null } => null,
            ScalarNode { Kind: ScalarKind.Text } text => text.Text,
            _ => JsonNode.Parse(TextOf(node)),
        };

    private static MapNode With(DataNode? table, ReadOnlySpan<string> path, DataNode value)
    {
        var key = path[0];
        var entries = (table as MapNode)?.Entries ?? [];
        bool IsKey(MapEntry entry) => entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase);
        var inner = path.Length == 1 ? value : With(entries.FirstOrDefault(IsKey)?.Value, path[1..], value);
        return new MapNode(value.At, [.. entries.Where(entry => !IsKey(entry)), new MapEntry(key, value.At, inner)]);
    }

    private bool TrySet(ExpressionAst target, string? key, Func<DataNode> read)
    {
        var path = new List<string>(key is null ? [] : [key]);
        while (target is MemberExpressionAst or IndexExpressionAst && path.Count < DataNode.MaxDepth)
        {
            var (owner, member) = target is IndexExpressionAst index
                ? (index.Target, (Ast)index.Index)
                : (((MemberExpressionAst)target).Expression, ((MemberExpressionAst)target).Member);
            path.Insert(0, Text(member));
            target = owner;
        }

        if ((target is ConvertExpressionAst typed ? typed.Child : target) is not VariableExpressionAst variable)
        {
            return false;
        }

        var name = variable.VariablePath.UserPath;
        var sizeBefore = size;
        var value = read();
        var old = path.Count == 0 ? default : variables.GetValueOrDefault(name);
        var whole = path.Count == 0 ? value : With(old.Value, [.. path], value);
        variables[name] = (whole, old.Size + size - sizeBefore);
        return DepthOf(whole) > DataNode.MaxDepth ? throw DataNode.TooDeep(value.At) : true;
    }

    private static int DepthOf(DataNode node)
    {
        var children = (node as ListNode)?.Items ?? (node as MapNode)?.Entries.Select(entry => entry.Value) ?? [];
        return 1 + children.Select(DepthOf).DefaultIfEmpty().Max();
    }

    private DataNode Read(Ast node, int depth)
    {
        var at = At(node);
        if (depth > DataNode.MaxDepth)
        {
            throw DataNode.TooDeep(at);
        }

        DataNode Inner(Ast part) => Read(part, depth + 1);
        DataNode Json(Ast part) => Literal(at, JsonOf(Inner(part)));
        Count(1);
        return node switch
        {
            PipelineAst { PipelineElements: [var only] } => Inner(only),
            PipelineAst { PipelineElements: [var value, CommandAst last] }
                when Is(last.CommandElements[0], "ConvertTo-Json") => Json(value),
            CommandAst call when Is(call.CommandElements[0], "ConvertTo-Json") && Operand(call) is { } value => Json(
                value
            ),
            CommandAst call when Is(call.CommandElements[0], "New-Object") && IsTable(call) => new MapNode(at, []),
            InvokeMemberExpressionAst call when Is(call.Member, "new") && IsTable(call) => new MapNode(at, []),
            InvokeMemberExpressionAst { Arguments: [var text] } call when Is(call.Member, "GetBytes") => Inner(text),
            CommandExpressionAst expression => Inner(expression.Expression),
            ParenExpressionAst brackets => Inner(brackets.Pipeline),
            SubExpressionAst { SubExpression.Statements: [var only] } => Inner(only),
            ConvertExpressionAst { Child: ConstantExpressionAst { Value: int code } } cast
                when cast.StaticType == typeof(char) => Literal(at, ((char)code).ToString()),
            ConvertExpressionAst cast => Inner(cast.Child),
            HashtableAst table => table.KeyValuePairs.Aggregate(new MapNode(at, []), (map, pair) =>
                With(map, [TextOf(Inner(pair.Item1))], Inner(pair.Item2))
            ),
            ArrayLiteralAst list => new ListNode(at, [.. list.Elements.Select(Inner)]),
            ArrayExpressionAst list => new ListNode(
                at,
                [.. list.SubExpression.Statements.Select(Inner).SelectMany(item => (item as ListNode)?.Items ?? [item])]
            ),
            BinaryExpressionAst { Operator: TokenKind.Plus } sum
                when Inner(sum.Left) is ScalarNode { Kind: ScalarKind.Text } left => Literal(
                at,
                left.Text + TextOf(Inner(sum.Right))
            ),
            ExpandableStringExpressionAst text => Literal(at, Expand(text, part => TextOf(Inner(part)))),
            StringConstantExpressionAst text => Literal(at, text.Value),
            ConstantExpressionAst
            {
                Value: int or long or decimal or double and < double.MaxValue and > double.MinValue
            } number => new ScalarNode(
                at,
                ScalarKind.Number,
                Convert.ToString(number.Value, CultureInfo.InvariantCulture)!
            ),
            VariableExpressionAst variable => ValueOf(variable.VariablePath.UserPath, at),
            _ => Unknown(node),
        };
    }

    private static bool IsTable(Ast creation) =>
        creation.Extent.Text is var text
        && Array.Exists(["WebRequestSession", "Dictionary", "Hashtable"], type =>
            text.Contains(type, StringComparison.OrdinalIgnoreCase)
        );

    // ConvertTo-Json's other arguments are numbers and words.
    private static CommandElementAst? Operand(CommandAst call) =>
        call.CommandElements.FirstOrDefault(part => part is not (ConstantExpressionAst or CommandParameterAst));

    // The text's value has its escapes undone, and still holds each nested expression as it was written.
    private static string Expand(ExpandableStringExpressionAst text, Func<Ast, string> textOf)
    {
        var parts = new List<string>();
        var rest = text.Value;
        foreach (var nested in text.NestedExpressions)
        {
            if (rest.Split(nested.Extent.Text, 2) is [var before, var after])
            {
                parts.AddRange(before, textOf(nested));
                rest = after;
            }
        }

        return string.Concat(parts) + rest;
    }

    private DataNode ValueOf(string name, Location at)
    {
        if (variables.TryGetValue(name, out var known))
        {
            Count(known.Size);
            return known.Value;
        }

        return name.ToUpperInvariant() switch
        {
            "TRUE" => new ScalarNode(at, ScalarKind.Boolean, "true"),
            "FALSE" => new ScalarNode(at, ScalarKind.Boolean, "false"),
            "NULL" => new ScalarNode(at, ScalarKind.Null, ""),
            ['E', 'N', 'V', ':', ..] => Literal(at, Marks.Of(Marks.EnvironmentPrefix + name[4..])),
            _ => Literal(at, session.Scrubber.Variable(name)),
        };
    }

    private ScalarNode Unknown(Ast node)
    {
        session.Note("Code is not run, so an environment variable stands for its value in", At(node).ToString());
        return Literal(At(node), session.Scrubber.Variable("OUTPUT", node.Extent.Text));
    }

    private ScalarNode Literal(Location at, string text)
    {
        Count(text.Length);
        return new ScalarNode(at, ScalarKind.Text, text);
    }

    private void Count(long characters)
    {
        size += characters;
        if (size > PlanWriter.MaxCharacters)
        {
            throw PlanWriter.TooLarge();
        }
    }
}
