using PerfOps.Templates;

namespace PerfOps.Plans;

/// <summary>The passes of a Loop or a ForEach.</summary>
/// <param name="Identity">What makes it the same in another run.</param>
/// <param name="Variable">Holds each pass's item, or for a Loop its number; null for none.</param>
/// <param name="Items">Throws <see cref="TemplateRenderException"/> when there is nothing to go through.</param>
internal sealed record Repetition(string Identity, string? Variable, Func<ITemplateContext, IEnumerable<object?>> Items)
{
    /// <summary>
    /// The placeholder that decides the passes, of which there may then be none; null when the plan does.
    /// </summary>
    public string? Source { get; init; }
}
