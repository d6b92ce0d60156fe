namespace PerfOps.Results;

/// <summary>One level that a search for capacity tried.</summary>
/// <param name="Objection">Why the level did not hold; null when it did.</param>
internal sealed record Trial(
    double Level,
    double? Rps = null,
    double? ErrorPercent = null,
    double? P50Ms = null,
    double? P95Ms = null,
    double? P99Ms = null,
    string? Objection = null
);
