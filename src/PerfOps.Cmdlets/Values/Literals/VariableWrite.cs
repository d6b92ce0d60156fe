using System.Management.Automation.Language;

namespace PerfOps.Values.Literals;

/// <summary>A place where a script puts a value into a variable, or into a table or list that it holds.</summary>
/// <param name="Keys">The entry that is written, outermost first; empty for the variable itself.</param>
internal sealed record VariableWrite(Ast Statement, Ast Value, IReadOnlyList<string> Keys)
{
    /// <summary>The writes that can reach a place in a script block, nearest first.</summary>
    /// <param name="use">Null for all of them.</param>
    public static List<VariableWrite> Reaching(Ast block, string name, Ast? use)
    {
        var all = block.FindAll(_ => true, true).SelectMany(node => In(node, name)).Reverse().ToList();
        if (use is null)
        {
            return all;
        }

        var before = all.FindAll(write => write.Value.Extent.EndOffset <= use.Extent.StartOffset);
        var last = before.FindIndex(write => write.AlwaysReplacesBefore(use));
        var reaching = last < 0 ? before : before[..(last + 1)];

        // A later write comes round again in a loop, unless the loop itself replaces it first.
        var loop = use.Lineage().TakeWhile(node => node != block).OfType<LoopStatementAst>().LastOrDefault();
        if (loop is not null && (last < 0 || !loop.Covers(before[last].Statement.Extent)))
        {
            reaching.AddRange(all.Except(before).Where(write => loop.Covers(write.Statement.Extent)));
        }

        return reaching;
    }

    public bool AlwaysReplacesBefore(Ast use) =>
        Keys.Count == 0
        && Statement switch
        {
            AssignmentStatementAst { Operator: TokenKind.Equals } => use.Lineage().Contains(Statement.Parent),
            ForEachStatementAst loop => use.Lineage().Contains(loop.Body),
            _ => false,
        };

    /// <summary>The way inside the written value; null when this write concerns another entry.</summary>
    public ValuePath? Follow(ValuePath path) => Keys.Aggregate((ValuePath?)path, (rest, key) => rest?.Inside(key));

    private static IEnumerable<VariableWrite> In(Ast node, string name)
    {
        (Ast Target, Ast Value, string? Key)[] writes = node switch
        {
            AssignmentStatementAst { Left: ArrayLiteralAst several } assignment =>
            [
                .. several.Elements.Select(target => ((Ast)target, (Ast)assignment.Right, (string?)null)),
            ],
            AssignmentStatementAst assignment => [(assignment.Left, assignment.Right, null)],
            ForEachStatementAst loop => [(loop.Variable, loop.Condition, null)],
            InvokeMemberExpressionAst { Arguments: [var item] } call => [(call.Expression, item, null)],
            InvokeMemberExpressionAst { Arguments: [var key, var item] } call =>
            [
                (call.Expression, item, ValuePath.KeyOf(key)),
            ],
            _ => [],
        };
        foreach (var (target, value, key) in writes)
        {
            if (KeysOf(target, name) is { } keys)
            {
                yield return new VariableWrite(node, value, key is null ? keys : [.. keys, key]);
            }
        }
    }

    /// <returns>Null when the target belongs to another variable.</returns>
    private static List<string>? KeysOf(Ast target, string name) =>
        target.Unwrapped() switch
        {
            VariableExpressionAst variable when variable.IsNamed(name) => [],
            IndexExpressionAst { Index: ConstantExpressionAst { Value: int } } item => KeysOf(item.Target, name),
            IndexExpressionAst entry when KeysOf(entry.Target, name) is { } outer =>
            [
                .. outer,
                ValuePath.KeyOf(entry.Index),
            ],
            MemberExpressionAst entry when KeysOf(entry.Expression, name) is { } outer =>
            [
                .. outer,
                ValuePath.KeyOf(entry.Member),
            ],
            _ => null,
        };
}
