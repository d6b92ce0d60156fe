using PerfOps.Templates;

namespace PerfOps.Conditions;

/// <summary>Selects a whole part of a reply, which a condition names by one word.</summary>
internal sealed class PartSelector(string name, Func<ReplyView, object?> read) : Selector
{
    public static readonly PartSelector Status = new("status", reply => reply.Status);
    public static readonly PartSelector Body = new("body", reply => reply.Text);
    public static readonly PartSelector Duration = new("duration", reply => reply.Duration.TotalMilliseconds);
    public static readonly PartSelector Url = new("url", reply => reply.Url);
    public static readonly PartSelector Event = new("event", reply => reply.EventName);

    public static IReadOnlyList<PartSelector> Known { get; } = [Status, Body, Duration, Url, Event];

    public string Name => name;

    public override bool ReadsBody => this == Body;

    public override object?[] All(ReplyView? reply, ITemplateContext scope) =>
        reply is not null && read(reply) is { } value ? [value] : [];
}
