using System.Text.Json.Serialization;
using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>The machine that made the load, and the commit under test.</summary>
/// <param name="Score">The machine's speed by its calibration. Only work that was timed on it has one.</param>
internal sealed record RunEnvironment(
    string? Host = null,
    string? OperatingSystem = null,
    string? Architecture = null,
    string? Processor = null,
    int? Cores = null,
    long? MemoryBytes = null,
    string? Commit = null,
    string? PerfOpsVersion = null,
    string? Branch = null,
    double? Score = null
)
{
    [JsonIgnore]
    public string Hardware =>
        string.Join(
            ", ",
            new[]
            {
                Processor,
                Architecture,
                Cores is { } cores ? NumberFormat.Plural(cores, "core") : null,
            }.OfType<string>()
        );

    /// <summary>What either side does not state is no difference.</summary>
    public bool HasOtherHardwareThan(RunEnvironment other) =>
        Differ(Processor, other.Processor) || Differ(Architecture, other.Architecture) || Differ(Cores, other.Cores);

    private static bool Differ(object? one, object? other) =>
        one is not null && other is not null && !one.Equals(other);
}
