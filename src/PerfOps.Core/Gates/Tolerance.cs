using PerfOps.Results;

namespace PerfOps.Gates;

/// <summary>How much worse than the baseline is too much.</summary>
internal sealed record Tolerance
{
    /// <summary>A change this large is worth a look, though within the limit.</summary>
    public const double WatchPercent = 5;

    /// <summary>With no spread to judge by, a smaller change in the time of a request cannot fail.</summary>
    public const double FloorMilliseconds = 1;

    /// <summary>The metrics to judge; null for those that suit the result. Errors are judged whatever this holds.</summary>
    public IReadOnlyList<string>? Metrics { get; init; }

    /// <summary>The limit for every metric but throughput.</summary>
    public double MaxRegressionPercent { get; init; } = 15;

    public double MaxThroughputRegressionPercent { get; init; } = 10;

    /// <summary>Null when the user has not said.</summary>
    public double? MaxErrorPercent { get; init; }

    /// <summary>Whether regressions only warn.</summary>
    public bool Advisory { get; init; }

    public IEnumerable<Metric> MetricsFor(PerfResult result, PerfResult? baseline)
    {
        string[] usual =
            result.Trials.Count > 0 ? [AnswerMetrics.Capacity.Name]
            : result.TotalSummary.IsBenchmark ? ["p50"]
            : ["p95", "p99", MetricCatalog.Rps.Name];
        return (Metrics ?? usual).Select(name => result.FindMetric(name) ?? RuleParser.ParseMetric(name, baseline));
    }

    public double LimitFor(Metric metric) =>
        metric.Name == MetricCatalog.Rps.Name ? MaxThroughputRegressionPercent : MaxRegressionPercent;
}
