using PerfOps.Templates;

namespace PerfOps.Conditions;

/// <summary>Selects a cookie that the user has after a reply, also one that a redirect on the way has set.</summary>
internal sealed class CookieSelector(string name) : Selector
{
    public string Name => name;

    public override object?[] All(ReplyView? reply, ITemplateContext scope) =>
        reply?.Cookie(name) is { } value ? [value] : [];
}
