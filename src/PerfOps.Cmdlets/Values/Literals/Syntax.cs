using System.Management.Automation.Language;

namespace PerfOps.Values.Literals;

/// <summary>Questions about a node's place in a PowerShell syntax tree.</summary>
internal static class Syntax
{
    /// <summary>The node, its parent, and so on up to the whole script.</summary>
    public static IEnumerable<Ast> Lineage(this Ast node)
    {
        for (var current = node; current is not null; current = current.Parent)
        {
            yield return current;
        }
    }

    public static ScriptBlockAst Block(this Ast node) => node.Lineage().OfType<ScriptBlockAst>().First();

    public static Ast Script(this Ast node) => node.Lineage().Last();

    public static IEnumerable<Ast> Children(this Ast node) => node.FindAll(child => child.Parent == node, true);

    public static bool Covers(this Ast node, IScriptExtent extent) =>
        node.Extent.StartOffset <= extent.StartOffset && node.Extent.EndOffset >= extent.EndOffset;

    /// <summary>A variable's name without its scope.</summary>
    public static string Name(this VariableExpressionAst variable) => variable.VariablePath.UserPath.Split(':')[^1];

    public static bool IsNamed(this VariableExpressionAst variable, string name) =>
        variable.Name().Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <summary>The expression that a statement or brackets only wrap.</summary>
    public static Ast Unwrapped(this Ast node) =>
        node switch
        {
            PipelineAst { PipelineElements: [var only] } => only.Unwrapped(),
            CommandExpressionAst command => command.Expression.Unwrapped(),
            ParenExpressionAst brackets => brackets.Pipeline.Unwrapped(),
            AttributedExpressionAst cast => cast.Child.Unwrapped(),
            _ => node,
        };
}
