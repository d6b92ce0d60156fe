using System.Management.Automation.Language;
using PerfOps.Parsing;
using PerfOps.Values.Literals;

namespace PerfOps.Values;

/// <summary>Reads a PowerShell data file from its syntax tree. Nothing in it is ever run.</summary>
internal sealed class Psd1Parser(string source)
{
    public DataNode Parse(string text)
    {
        Psd1Limits.Check(text, source);
        var script = Parser.ParseInput(text, out _, out var errors);
        if (errors is [var error, ..])
        {
            // This one message quotes the text at fault, which may be a secret.
            var problem =
                error.ErrorId == "UnexpectedToken" ? "Look for a missing comma, quote or bracket." : error.Message;
            throw At(error.Extent)
                .Error($"not a valid data file at column {error.Extent.StartColumnNumber}. {problem}");
        }

        if (script.EndBlock?.Statements is not [var only])
        {
            throw new Location(source).Error("a data file must hold one hashtable, @{ ... }, and nothing else.");
        }

        return Read(only, 0);
    }

    private DataNode Read(Ast node, int depth)
    {
        var at = At(node.Extent);
        if (depth > DataNode.MaxDepth)
        {
            throw DataNode.TooDeep(at);
        }

        return node switch
        {
            PipelineAst { PipelineElements: [CommandExpressionAst command] } => Read(command.Expression, depth),
            ParenExpressionAst parenthesised => Read(parenthesised.Pipeline, depth + 1),
            ConvertExpressionAst { Child: HashtableAst table } cast
                when cast.Type.TypeName.Name.Equals("ordered", StringComparison.OrdinalIgnoreCase) => Read(
                table,
                depth
            ),
            HashtableAst table => new MapNode(
                at,
                [.. table.KeyValuePairs.Select(pair => Entry(pair.Item1, pair.Item2, depth))]
            ),
            ArrayLiteralAst array => new ListNode(at, [.. array.Elements.Select(item => Read(item, depth + 1))]),
            ArrayExpressionAst array => new ListNode(
                at,
                [.. array.SubExpression.Statements.SelectMany(item => Unroll(item, depth))]
            ),
            ConstantExpressionAst number when ValueSource.MayHaveUnit(number.Value) => ObjectData.Suffixed(
                number.Value,
                at,
                () => number.Extent.Text
            ),
            ConstantExpressionAst constant => ObjectData.Scalar(constant.Value, at),
            VariableExpressionAst variable
                when variable.VariablePath.UserPath.ToUpperInvariant() is "TRUE" or "FALSE" or "NULL" =>
                ObjectData.Scalar(variable.SafeGetValue(), at),
            _ => throw at.Error(Psd1Limits.OnlyData),
        };
    }

    private MapEntry Entry(Ast key, Ast value, int depth) =>
        new(new Field(Read(key, depth + 1), "").Text(), At(key.Extent), Read(value, depth + 1));

    private IReadOnlyList<DataNode> Unroll(Ast statement, int depth)
    {
        var node = Read(statement, depth + 1);
        return node is ListNode list ? list.Items : [node];
    }

    private Location At(IScriptExtent extent) => new(source, extent.StartLineNumber);
}
