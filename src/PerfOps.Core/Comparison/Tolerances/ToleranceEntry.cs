using System.Text.Json;
using PerfOps.Results;
using PerfOps.Thresholds;

namespace PerfOps.Comparison.Tolerances;

/// <summary>Limits for the series that have a name or some parameters.</summary>
/// <param name="Place">Where it stands in its file.</param>
/// <param name="Pattern">A name with * and ? as wildcards; null for any.</param>
/// <param name="Rules">Absolute limits, which need no baseline.</param>
internal sealed record ToleranceEntry(
    string Place,
    string? Pattern,
    JsonElement? Parameters,
    IReadOnlyList<MetricTolerance> Metrics,
    IReadOnlyList<string> Rules
)
{
    public bool IsForTotal => SeriesSummary.TotalName.Equals(Pattern, StringComparison.OrdinalIgnoreCase);

    public bool Matches(string name, JsonElement? parameters) =>
        !IsForTotal
        && (Pattern is null || Rule.Matches(Pattern, name))
        && (Parameters is not { } wanted || (parameters is { } actual && Holds(actual, wanted)));

    public bool Matches(SeriesSummary series) =>
        series.Kind == SeriesKind.Connection
            ? series.Name.Equals(Pattern, StringComparison.OrdinalIgnoreCase)
            : Matches(series.Name, series.Parameters) || Matches(series.FormerName ?? series.Name, series.Parameters);

    // Objects match as subsets, and arrays as ordered prefixes.
    private static bool Holds(JsonElement whole, JsonElement part) =>
        (whole.ValueKind, part.ValueKind) switch
        {
            (JsonValueKind.Object, JsonValueKind.Object) => part.EnumerateObject()
                .All(wanted =>
                    whole
                        .EnumerateObject()
                        .Any(found =>
                            found.Name.Equals(wanted.Name, StringComparison.OrdinalIgnoreCase)
                            && Holds(found.Value, wanted.Value)
                        )
                ),
            (JsonValueKind.Array, JsonValueKind.Array) => part.GetArrayLength() <= whole.GetArrayLength()
                && whole.EnumerateArray().Zip(part.EnumerateArray(), Holds).All(holds => holds),
            _ => JsonElement.DeepEquals(whole, part),
        };
}
