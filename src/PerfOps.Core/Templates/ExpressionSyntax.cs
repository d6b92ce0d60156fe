namespace PerfOps.Templates;

/// <summary>What stands in a placeholder that computes, before any of its names is looked up.</summary>
internal abstract record ExpressionSyntax
{
    internal sealed record Literal(object Value) : ExpressionSyntax;

    /// <summary>A variable, or a function that needs no arguments.</summary>
    internal sealed record Reference(string Name) : ExpressionSyntax;

    internal sealed record Call(string Function, IReadOnlyList<ExpressionSyntax> Arguments) : ExpressionSyntax;

    /// <summary>An item of a list or a member of an object, whose index or name is computed.</summary>
    internal sealed record Item(ExpressionSyntax Holder, ExpressionSyntax Key) : ExpressionSyntax;

    internal sealed record Member(ExpressionSyntax Holder, MemberPath Path) : ExpressionSyntax;
}
