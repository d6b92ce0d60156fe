namespace PerfOps.Results;

/// <summary>One level that a search for capacity tried.</summary>
/// <param name="Objection">Why the level did not hold; null when it did.</param>
/// <param name="Rules">The figure that each rule on latency or errors found, in the series that came off worst.</param>
/// <param name="Resources">The median of each resource that was watched.</param>
internal sealed record Trial(
    double Level,
    double? Rps = null,
    double? ErrorPercent = null,
    double? P50Ms = null,
    double? P95Ms = null,
    double? P99Ms = null,
    string? Objection = null,
    IReadOnlyList<TrialFigure>? Rules = null,
    IReadOnlyList<TrialFigure>? Resources = null
);
