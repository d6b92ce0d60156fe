namespace PerfOps.Results;

/// <summary>An operation that costs more than it did in the baseline.</summary>
/// <param name="Unit">That of its two figures, which are for one request.</param>
/// <param name="ExplainedMs">The part of the slowdown that it accounts for.</param>
internal sealed record Cause(
    string Series,
    WorkKind Kind,
    string Name,
    double Baseline,
    double Current,
    string Unit,
    string Summary,
    double ExplainedMs
)
{
    /// <summary>Null when the series was not shown to be slower, as when only a count has risen.</summary>
    public double? ExplainedPercent { get; init; }

    public string? Location { get; init; }
}
