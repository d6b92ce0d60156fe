using PerfOps.Templates;

namespace PerfOps.Conditions;

/// <summary>Selects a header of a reply.</summary>
internal sealed class HeaderSelector(string name) : Selector
{
    public string Name => name;

    public override object?[] All(ReplyView? reply, ITemplateContext scope) =>
        reply?.Header(name) is { } value ? [value] : [];
}
