namespace PerfOps.Results;

/// <summary>The points of one metric in a log of k6's, divided by their tags so that rules can select them.</summary>
/// <param name="Kind">counter, gauge, rate or trend; null when the log does not say.</param>
/// <param name="Seconds">The time over which a counter's rate is counted.</param>
internal sealed record TaggedMetric(
    string Name,
    string Unit,
    IReadOnlyList<TagGroup> Groups,
    string? Kind = null,
    double? Seconds = null
);
