using System.Text.Json.Serialization;

namespace PerfOps.Results;

/// <summary>What a stress, spike, soak or capacity test was run to find out.</summary>
/// <param name="Value">Null when it was not reached. It is then above <paramref name="Low"/>.</param>
internal sealed record Answer(
    string Name,
    string Unit,
    string Text,
    double? Value = null,
    double? Low = null,
    double? High = null
)
{
    /// <summary>Whether it is a capacity above which no level broke the target.</summary>
    [JsonIgnore]
    public bool IsAtLeast => Name == "capacity" && High is null;
}
