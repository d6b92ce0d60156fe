using PerfOps.Parsing;

namespace PerfOps.Scaffolding;

/// <summary>What a source of requests contributes to a new plan.</summary>
/// <param name="Settings">Top-level keys, such as the base URL and authentication.</param>
/// <param name="Notes">What the user should know or do before the first run.</param>
internal sealed record PlanOutline(
    IReadOnlyList<MapEntry> Settings,
    IReadOnlyList<MapNode> Scenarios,
    IReadOnlyList<string> Notes
)
{
    /// <summary>The text of the feeds that the scenarios use, by their paths as seen from the plan.</summary>
    public IReadOnlyDictionary<string, string> Files { get; init; } = new Dictionary<string, string>();

    /// <summary>Requests a second, if the source knows its usual traffic.</summary>
    public double? NormalRate { get; init; }

    /// <summary>The plan's load, if the source knows it.</summary>
    public MapEntry? Stages { get; init; }
}
