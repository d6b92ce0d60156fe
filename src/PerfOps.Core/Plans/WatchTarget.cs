namespace PerfOps.Plans;

/// <summary>A source of readings about the target. Exactly one of its kinds is set.</summary>
/// <param name="Name">Goes before the names of its readings.</param>
internal sealed record WatchTarget(
    string? Name,
    string? Process,
    Uri? Prometheus,
    IReadOnlyList<string> Metrics,
    IScript? Script
)
{
    public IReadOnlyList<WindowsCounter>? Counters { get; init; }

    /// <summary>The machine whose counters are read; null for this one.</summary>
    public string? ComputerName { get; init; }
}
