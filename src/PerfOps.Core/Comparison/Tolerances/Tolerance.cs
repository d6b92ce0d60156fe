using PerfOps.Results;
using PerfOps.Text;
using PerfOps.Thresholds;

namespace PerfOps.Comparison.Tolerances;

/// <summary>How much worse than the baseline is too much. What the user has not said is null.</summary>
internal sealed record Tolerance
{
    /// <summary>The only metrics to judge. Errors are judged whatever this holds.</summary>
    public IReadOnlyList<string>? Metrics { get; init; }

    /// <summary>The limit for every metric but throughput.</summary>
    public double? MaxRegressionPercent { get; init; }

    public double? MaxThroughputRegressionPercent { get; init; }

    public double? MaxErrorPercent { get; init; }

    /// <summary>The floor for every metric that is a time.</summary>
    public double? FloorMilliseconds { get; init; }

    public IReadOnlyList<ToleranceEntry> Entries { get; init; } = [];

    public ComparisonMethod Method { get; init; }

    /// <summary>Whether regressions only warn.</summary>
    public bool Advisory { get; init; }

    /// <summary>Whether a comparison fails when it could not have shown a change as small as its limit.</summary>
    public bool? RequiresSensitivity { get; init; }

    /// <summary>
    /// How often a gate may compare, with one more run each time. The risk of a false alarm is shared among them.
    /// </summary>
    public int Looks { get; init; } = 1;

    /// <summary>Whether to scale the baseline's times to the speed of the current machine.</summary>
    public bool Normalise { get; init; }

    /// <summary>Whether the sides are measured in fresh pairs of processes, which allows tighter defaults.</summary>
    public bool IsOfFreshPairs { get; init; }

    /// <summary>Whether all that it states can be judged with no baseline.</summary>
    public bool HasOnlyRules =>
        Entries.Any(entry => entry.Rules.Count > 0)
        && Entries.All(entry => entry.Metrics.Count == 0)
        && (MaxRegressionPercent ?? MaxThroughputRegressionPercent ?? MaxErrorPercent) is null;

    /// <summary>Whether a series is compared at all. Connect times are, only if an entry names them.</summary>
    public bool Covers(SeriesSummary series) =>
        series.Kind != SeriesKind.Connection || Entries.Any(entry => entry.Metrics.Count > 0 && entry.Matches(series));

    /// <summary>The same limit for everything, whatever a file said.</summary>
    public Tolerance WithLimit(double percent) =>
        WithEach(metric => metric with { Percent = null }) with
        {
            MaxRegressionPercent = percent,
            MaxThroughputRegressionPercent = percent,
        };

    /// <summary>With a demand for sensitivity or without. The first word counts, so a parameter beats a plan.</summary>
    /// <exception cref="PerfOpsException">The method cannot meet the demand.</exception>
    public Tolerance WithSensitivity(bool isRequired)
    {
        isRequired = RequiresSensitivity ?? isRequired;
        if (isRequired && Method is not (ComparisonMethod.Auto or ComparisonMethod.Percentage))
        {
            throw new PerfOpsException(
                $"RequireSensitivity needs the method Auto. {Method} cannot say how small a change it would show."
            );
        }

        return this with
        {
            RequiresSensitivity = isRequired,
        };
    }

    /// <summary>The same floor for every time, whatever a file said.</summary>
    public Tolerance WithFloor(double milliseconds) =>
        WithEach(metric =>
            metric.Floor is [.., not (>= '0' and <= '9')] text && Durations.Parse(text) is not null
                ? metric with
                {
                    Floor = null,
                }
                : metric
        ) with
        {
            FloorMilliseconds = milliseconds,
        };

    public RegressionLimit LimitFor(Metric metric, MetricTolerance? own = null)
    {
        var isThroughput = metric.Name == MetricCatalog.Rps.Name;
        var usual =
            Method == ComparisonMethod.TwoSigma ? 20
            : isThroughput ? 10
            : !IsOfFreshPairs ? 15
            : metric.Percentile switch
            {
                > 95 => 50,
                > 50 => 25,
                _ => 5,
            };
        var stated = isThroughput ? MaxThroughputRegressionPercent : MaxRegressionPercent;

        // A limit that is meant for the median would be lost in the noise of a tail that nobody has asked for.
        if (IsOfFreshPairs && Metrics is null && metric.Percentile > 50 && stated < usual)
        {
            stated = null;
        }

        return new RegressionLimit(
            own?.Percent ?? stated ?? usual,
            own?.FloorFor(metric) ?? (metric.Unit == Units.Milliseconds ? FloorMilliseconds : null),
            own?.IsExact == true || (metric.IsExact && own?.Percent is null)
        )
        {
            // Tails and totals swing so widely that no number of runs would do, so they count only when they are named.
            MustBeVisible = RequiresSensitivity == true && (Metrics is not null || IsOfTypicalCall(metric)),
        };
    }

    /// <summary>Every rule and every name of a metric that it holds.</summary>
    public IReadOnlyList<string> Texts =>
        [
            .. Metrics ?? [],
            .. Entries.SelectMany(entry => entry.Rules.Concat(entry.Metrics.SelectMany(metric => metric.Names))),
        ];

    /// <summary>Refuses a metric that neither result could have.</summary>
    public void CheckMetrics(PerfResult result, PerfResult? baseline = null)
    {
        foreach (var name in (Metrics ?? []).Where(name => result.FindMetric(name) is null))
        {
            RuleParser.ParseMetric(name, baseline);
        }
    }

    private static bool IsOfTypicalCall(Metric metric) => metric.Name is "p50" or "mean";

    private Tolerance WithEach(Func<MetricTolerance, MetricTolerance> change) =>
        this with
        {
            Entries = [.. Entries.Select(entry => entry with { Metrics = [.. entry.Metrics.Select(change)] })],
        };
}
