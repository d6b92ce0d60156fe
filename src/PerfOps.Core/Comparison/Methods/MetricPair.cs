using MathNet.Numerics.Statistics;
using PerfOps.Comparison.Tolerances;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Comparison.Methods;

/// <summary>The two sides of one comparison, read in the same way.</summary>
internal sealed record MetricPair(
    string Series,
    Metric Metric,
    RegressionLimit Limit,
    MetricSamples Baseline,
    MetricSamples Current
)
{
    /// <summary>The concurrency behind an unpaced rate, which turns it into a time per request.</summary>
    public double? Users { get; init; }

    public bool IsBenchmark { get; init; }

    /// <summary>Whether it is a throughput that the load's own pace sets, unless the target falls behind.</summary>
    public bool IsPaced { get; init; }

    /// <summary>The cost of a call, which was taken off the figures and is itself only an estimate.</summary>
    public double? OverheadMs { get; init; }

    /// <summary>
    /// How many runs the baseline's level rests on, where those are not the runs that show its noise.
    /// </summary>
    public int? LevelRuns { get; init; }

    /// <summary>Why the runner, and not the target, may have made this result slower; null when it was calm.</summary>
    public RunnerDisturbance? Disturbance { get; init; }

    /// <summary>Whether the baseline is a single run that nobody chose, and so may have been a lucky one.</summary>
    public bool BaselineMayBeLucky { get; init; }

    public bool HasBothSides => Baseline.Figures.Count > 0 && Current.Figures.Count > 0;

    public bool IsLowerBetter => Metric.Direction == MetricDirection.LowerIsBetter;

    /// <summary>Whether the metric is a time or a rate, and so says how fast the target is.</summary>
    public bool IsSpeed =>
        IsPaced || Metric.Unit == Units.Milliseconds || Metric.Unit.EndsWith(Units.PerSecond, StringComparison.Ordinal);

    public bool IsTail => Metric.Percentile > 50 || Metric.Name.EndsWith("max", StringComparison.Ordinal);

    /// <summary>The move of the pooled figures, or of the middle runs where there are none.</summary>
    public Change PooledChange() =>
        this is { Baseline.Pooled: { } before, Current.Pooled: { } after }
            ? new Change(Metric, before, after)
            : new Change(Metric, Baseline.Runs.Median(), Current.Runs.Median());

    /// <summary>How many times worse the second of two positive figures is than the first.</summary>
    public double WorseFactor(double before, double after) => IsLowerBetter ? after / before : before / after;

    /// <summary>Whether both figures are lost in the cost of the call that was taken off them.</summary>
    public bool IsUnderOverhead(double before, double after) =>
        Metric.Source == DistributionNames.Latency && before < OverheadMs && Math.Abs(after - before) < OverheadMs;

    /// <summary>Why the change is too small to fail, or null if it is not.</summary>
    /// <param name="hasSpread">Whether both sides show their noise, so that only a floor of the user's applies.</param>
    public string? UnderFloor(double before, double after, bool hasSpread)
    {
        if (Limit.Floor is { } floor)
        {
            return Math.Abs(after - before) < floor * (1 - 1e-9)
                ? $"under the floor of {NumberFormat.WithUnit(floor, Metric.Unit)}"
                : null;
        }

        if (IsUnderOverhead(before, after))
        {
            return "under what the call itself costs";
        }

        var milliseconds = Metric.Unit switch
        {
            _ when hasSpread || IsBenchmark => null,
            Units.Milliseconds => Math.Abs(after - before),
            Units.PerSecond when before > 0 && after > 0 => 1000 * Users * Math.Abs((1 / after) - (1 / before)),
            _ => null,
        };
        return milliseconds < Tolerance.DefaultFloorMilliseconds * (1 - 1e-9) ? "under 1 ms a request" : null;
    }
}
