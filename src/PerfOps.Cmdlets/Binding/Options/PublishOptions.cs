using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>The parameters that say where a report is published.</summary>
internal sealed record PublishOptions
{
    public Field? Slack { get; init; }

    public Field? Teams { get; init; }

    public Field? Webhook { get; init; }

    public Field? NotifyOn { get; init; }

    public bool NoComment { get; init; }

    public string? CommentKey { get; init; }

    /// <summary>For the CI host, in place of the one in its variables.</summary>
    public Field? Token { get; init; }
}
