namespace PerfOps.Plans;

/// <summary>A source of readings about the target. Exactly one of its kinds is set.</summary>
/// <param name="Name">Goes before the names of its readings.</param>
internal sealed record WatchTarget(
    string? Name,
    string? Process,
    Uri? Prometheus,
    IReadOnlyList<string> Metrics,
    IScript? Script
);
