using System.Management.Automation.Language;

namespace PerfOps.Values.Literals;

/// <summary>
/// Follows an argument back through tables, lists, variables and calling functions, to the constants that it may have
/// come from. Where the script leaves a choice, it takes every branch.
/// </summary>
internal sealed class LiteralSearch(CallSites sites)
{
    private const int MaxDepth = 100;
    private const int MaxSteps = 10_000;

    private readonly HashSet<(Ast Node, string Path, int Level)> visited = [];
    private readonly List<ConstantExpressionAst> found = [];
    private int depth;
    private bool gaveUp;

    /// <param name="path">Starts with the name of the cmdlet's parameter.</param>
    public IReadOnlyList<ConstantExpressionAst> From(ValuePath path)
    {
        FollowArguments(path, level: 0);
        return gaveUp ? [] : found;
    }

    private static IReadOnlyList<Ast>? ItemsOf(Ast node) =>
        node switch
        {
            ArrayLiteralAst list => list.Elements,
            ArrayExpressionAst { SubExpression.Statements: var statements } =>
            [
                .. statements.SelectMany(item => ItemsOf(item.Unwrapped()) ?? [item]),
            ],
            _ => null,
        };

    /// <param name="level">The place in <see cref="CallSites.Calls"/> of the call that the node belongs to.</param>
    private void Follow(Ast node, ValuePath? path, int level)
    {
        gaveUp |= depth > MaxDepth || visited.Count > MaxSteps;
        if (path is not null && !gaveUp && visited.Add((node, path.ToString(), level)))
        {
            depth++;
            FollowExpression(node.Unwrapped(), path, level);
            depth--;
        }
    }

    private void FollowEach(IEnumerable<Ast> nodes, ValuePath path, int level)
    {
        foreach (var node in nodes)
        {
            Follow(node, path.WithoutIndex(), level);
        }
    }

    private void FollowExpression(Ast node, ValuePath path, int level)
    {
        switch (node)
        {
            case ConstantExpressionAst constant when !path.HasKeys:
                found.Add(constant);
                break;
            case HashtableAst table:
                foreach (var (key, value) in table.KeyValuePairs)
                {
                    Follow(value, path.Inside(ValuePath.KeyOf(key)), level);
                }

                break;
            case VariableExpressionAst variable:
                FollowVariable(variable, path, level);
                break;
            case InvokeMemberExpressionAst call:
                Follow(call.Expression, path.WithoutIndex(), level);
                break;
            case MemberExpressionAst entry:
                Follow(entry.Expression, path.Under(ValuePath.KeyOf(entry.Member)), level);
                break;
            case IndexExpressionAst entry:
                Follow(entry.Target, path.Under(ValuePath.KeyOf(entry.Index)), level);
                Follow(entry.Target, path.WithoutIndex(), level);
                break;
            case CommandAst command:
                FollowEach(command.CommandElements.OfType<ScriptBlockExpressionAst>(), path, level);
                FollowEach(BodiesOf(command), path, level);
                break;
            case AssignmentStatementAst or ParamBlockAst:
                // Neither gives output.
                break;
            case var _ when path.Index is { } index && ItemsOf(node) is { } items && HasPlaceFor(items, index):
                Follow(items[index], path.WithoutIndex(), level);
                break;
            default:
                FollowEach(node.Children(), path, level);
                break;
        }
    }

    // Any other item may turn out to be none or several, which moves those after it.
    private static bool HasPlaceFor(IReadOnlyList<Ast> items, int index) =>
        index < items.Count
        && items.Take(index + 1).All(item => item.Unwrapped() is HashtableAst or ConstantExpressionAst);

    private static IEnumerable<Ast> BodiesOf(CommandAst command) =>
        command
            .Script()
            .FindAll(node => node is FunctionDefinitionAst, true)
            .Cast<FunctionDefinitionAst>()
            .Where(function => function.Name.Equals(command.GetCommandName(), StringComparison.OrdinalIgnoreCase))
            .Select(function => function.Body);

    /// <param name="path">Starts with the parameter's name.</param>
    private void FollowArguments(ValuePath path, int level)
    {
        if (sites.Calls.ElementAtOrDefault(level) is not CommandAst command)
        {
            return;
        }

        string? parameter = null;
        foreach (var element in command.CommandElements.Skip(1))
        {
            if (element is CommandParameterAst { Argument: null } name)
            {
                parameter = name.ParameterName;
                continue;
            }

            if (element is CommandParameterAst joined)
            {
                Follow(joined.Argument, path.Inside(joined.ParameterName), level);
            }
            else if (element is VariableExpressionAst { Splatted: true })
            {
                Follow(element, path, level);
            }
            else
            {
                Follow(element, path.Inside(parameter ?? ValuePath.AnyKey), level);
            }

            parameter = null;
        }
    }

    private void FollowVariable(VariableExpressionAst variable, ValuePath path, int level)
    {
        if (variable.IsNamed("PSBoundParameters") || variable.IsNamed("args"))
        {
            FollowWrites(VariableWrite.Reaching(variable.Block(), variable.Name(), variable), path, level);
            var isByName = variable.Splatted || variable.IsNamed("PSBoundParameters");
            FollowArguments(isByName ? path : path.Under(ValuePath.AnyKey), level + 1);
        }
        else if (variable.IsNamed("_") || variable.IsNamed("PSItem"))
        {
            if (variable.Block().Parent?.Parent is CommandAst { Parent: PipelineAst pipeline } command)
            {
                FollowEach(pipeline.PipelineElements.TakeWhile(element => element != command), path, level + 1);
            }
        }
        else
        {
            FollowScopes(variable, path, level);
        }
    }

    // PowerShell looks a variable up in the scopes of the callers. A caller in another script is most often a module,
    // whose variables are its own, so the rest of the same script comes before it.
    private void FollowScopes(VariableExpressionAst variable, ValuePath path, int level)
    {
        var name = variable.Name();
        var callers = sites.Calls.Index().Skip(level + 1).ToLookup(call => call.Item.Script() == variable.Script());
        if (
            FollowScope(variable, name, path, level)
            || callers[true].Any(call => FollowScope(call.Item, name, path, call.Index))
            || FollowWrites(VariableWrite.Reaching(variable.Script(), name, null), path, level)
            || callers[false].Any(call => FollowScope(call.Item, name, path, call.Index))
        )
        {
            return;
        }

        foreach (var line in sites.EarlierLines)
        {
            var writes = VariableWrite.Reaching(line, name, null);
            FollowWrites(writes, path, sites.Calls.Count);
            if (writes.Exists(write => write.AlwaysReplacesBefore(line.EndBlock)))
            {
                return;
            }
        }
    }

    /// <returns>Whether the variable gets its value in the script block of this use.</returns>
    private bool FollowScope(Ast use, string name, ValuePath path, int level)
    {
        var block = use.Block();
        var writes = VariableWrite.Reaching(block, name, use);
        FollowWrites(writes, path, level);
        if (writes.Exists(write => write.AlwaysReplacesBefore(use)))
        {
            return true;
        }

        var parameters = block.ParamBlock?.Parameters ?? (block.Parent as FunctionDefinitionAst)?.Parameters;
        if (parameters?.FirstOrDefault(parameter => parameter.Name.IsNamed(name)) is not { } declared)
        {
            return false;
        }

        FollowArguments(path.Under(name), level + 1);
        if (declared.DefaultValue is { } fallback)
        {
            Follow(fallback, path, level);
        }

        return true;
    }

    /// <returns>Whether there were any.</returns>
    private bool FollowWrites(List<VariableWrite> writes, ValuePath path, int level)
    {
        foreach (var write in writes)
        {
            // With several writes, a place in the final list is not the same place in each of them.
            Follow(write.Value, write.Follow(writes.Count == 1 ? path : path.WithoutIndex()), level);
        }

        return writes.Count > 0;
    }
}
