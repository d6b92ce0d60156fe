using PerfOps.Results;
using PerfOps.Thresholds;

namespace PerfOps.Comparison.Tolerances;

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
