using System.Text.Json;
using PerfOps.Results;

namespace PerfOps.Gates;

/// <summary>What a tolerance file says about one metric.</summary>
/// <param name="Names">Its name, and others that sources give it. <c>*</c> is every metric of a series' own.</param>
internal sealed record MetricTolerance(IReadOnlyList<string> Names)
{
    public const string EveryOwn = "*";

    public double? Percent { get; init; }

    /// <summary>A value as a rule would write it, since its unit may be known only with the result.</summary>
    public string? Floor { get; init; }

    public MetricDirection? Direction { get; init; }

    public bool IsExact { get; init; }

    public double? FloorFor(Metric metric) => Floor is null ? null : RuleParser.ParseValue(Floor, metric);

    /// <summary>Those of its metrics that the series has a figure for.</summary>
    public IEnumerable<Metric> FoundIn(SeriesSummary series) =>
        (Names is [EveryOwn] ? series.CustomNames : Names)
            .Select(name => CustomMetrics.OfSeries(name, series))
            .OfType<Metric>()
            .Where(metric => series.Runs.Any(run => series.Within(run).Value(metric) is not null));
}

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

    public bool Matches(SeriesSummary series) => Matches(series.Name, series.Parameters);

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
