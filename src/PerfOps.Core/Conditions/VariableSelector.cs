using PerfOps.Templates;

namespace PerfOps.Conditions;

/// <summary>Selects the value of a placeholder.</summary>
internal sealed class VariableSelector(ValueLookup lookup) : Selector
{
    public string Name => lookup.Name;

    public override IReadOnlyList<string> Variables => lookup.Variables;

    public override bool ReadsReply => false;

    public override object?[] All(ReplyView? reply, ITemplateContext scope) =>
        lookup.Find(scope) is { } value ? [value] : [];
}
