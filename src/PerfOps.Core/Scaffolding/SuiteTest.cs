using PerfOps.Parsing;
using PerfOps.Plans;

namespace PerfOps.Scaffolding;

/// <summary>One of the four tests that normal traffic and SLOs imply.</summary>
internal sealed record SuiteTest(
    string Name,
    string Purpose,
    LoadShape Load,
    IReadOnlyList<string> Rules,
    IReadOnlyList<MapEntry?> Settings
);
