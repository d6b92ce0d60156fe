using PerfOps.Parsing;

namespace PerfOps.Scaffolding;

/// <summary>What a source of requests contributes to a new plan.</summary>
/// <param name="Settings">Top-level keys, such as the base URL and authentication.</param>
/// <param name="Notes">What the user should know or do before the first run.</param>
internal sealed record PlanOutline(
    IReadOnlyList<MapEntry> Settings,
    IReadOnlyList<MapNode> Scenarios,
    IReadOnlyList<string> Notes
);
