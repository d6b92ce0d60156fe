using PerfOps.Templates;

namespace PerfOps.Conditions;

/// <summary>The place that a condition is about, or that a value is extracted from.</summary>
internal abstract class Selector
{
    /// <summary>The variables that its own placeholders need.</summary>
    public virtual IReadOnlyList<string> Variables => [];

    public virtual bool ReadsReply => true;

    public virtual bool ReadsBody => false;

    /// <summary>Every match, as variables hold values. A JSON null is a match whose value is null.</summary>
    /// <param name="reply">Null when nothing has answered.</param>
    public abstract object?[] All(ReplyView? reply, ITemplateContext scope);

    /// <returns>Null when there is no match.</returns>
    public virtual object? First(ReplyView? reply, ITemplateContext scope) =>
        All(reply, scope) is [var first, ..] ? first : null;
}
