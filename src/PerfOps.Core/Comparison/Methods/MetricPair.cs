using MathNet.Numerics.Statistics;
using PerfOps.Comparison.Tolerances;
using PerfOps.Results;
using PerfOps.Text;
using static PerfOps.Comparison.Methods.RuleConstants;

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

    /// <summary>Null when the baseline's own runs give its level. See <see cref="HeldAgainst"/>.</summary>
    public BaselineLevel? Level { get; private init; }

    /// <summary>Why the runner, and not the target, may have made this result slower; null when it was calm.</summary>
    public RunnerDisturbance? Disturbance { get; init; }

    /// <summary>Whether a Raspberry Pi slowed itself down for this result, and not for the baseline.</summary>
    public bool WasThrottled { get; init; }

    /// <summary>Whether the baseline is a single run that nobody chose, and so may have been a lucky one.</summary>
    public bool BaselineMayBeLucky { get; init; }

    public bool HasBothSides => Baseline.Figures.Count > 0 && Current.Figures.Count > 0;

    public bool IsLowerBetter => Metric.Direction == MetricDirection.LowerIsBetter;

    /// <summary>Whether the metric is a time or a rate, and so says how fast the target is.</summary>
    public bool IsSpeed =>
        IsPaced || Metric.Unit == Units.Milliseconds || Metric.Unit.EndsWith(Units.PerSecond, StringComparison.Ordinal);

    /// <summary>Whether the few slowest samples decide it, as they do a standard deviation too.</summary>
    public bool IsTail =>
        Metric.Percentile > 50
        || Metric.Name.EndsWith("max", StringComparison.Ordinal)
        || Metric is { IsSpread: true, Source: not null };

    /// <summary>Whether both sides have enough runs to show their own noise.</summary>
    public bool HasSpread => Math.Min(Baseline.Figures.Count, Current.Figures.Count) >= EnoughRuns;

    /// <summary>The samples or requests of the side that has fewer; null for stated figures.</summary>
    public long? SmallerCount => new[] { Baseline.Count, Current.Count }.Min();

    public bool IsThinTail => IsTail && SmallerCount * (100 - (Metric.Percentile ?? 100)) / 100 < EnoughInTail;

    /// <summary>Whether it has too few samples to show its noise, and too few runs of the baseline as well.</summary>
    public bool IsThin =>
        IsSpeed && (IsThinTail || (SmallerCount < EnoughSamples && Baseline.Figures.Count < EnoughRuns));

    /// <summary>
    /// The pair with another level for its baseline. The baseline's runs are moved there to show the noise and the
    /// shape of the samples, and only the level itself is ever reported.
    /// </summary>
    public MetricPair HeldAgainst(BaselineLevel level) =>
        this with
        {
            Level = level,
            Baseline =
                Baseline.Runs.Median() is > 0 and var median && level.Value > 0
                    ? Baseline.Times(level.Value / median)
                    : MetricSamples.Of([level.Value]),
        };

    public Change ChangeOf(double before, double after) => new(Metric, Level?.Value ?? before, after);

    public Change MedianChange() => ChangeOf(Baseline.Runs.Median(), Current.Runs.Median());

    /// <summary>The move of the pooled figures, or of the middle runs where there are none.</summary>
    public Change PooledChange() =>
        this is { Baseline.Pooled: { } before, Current.Pooled: { } after } ? ChangeOf(before, after) : MedianChange();

    /// <summary>How many times worse the second of two positive figures is than the first.</summary>
    public double WorseFactor(double before, double after) => IsLowerBetter ? after / before : before / after;

    /// <summary>How many times worse some current samples are than the baseline's, at one percentile.</summary>
    public double WorseFactorAt(double percent, Distribution current) =>
        WorseFactor(
            Baseline.Samples!.Percentile(percent) * Baseline.Scale,
            current.Percentile(percent) * Current.Scale
        );

    /// <summary>A run's figure as a logarithm in which higher is worse, net of the runner's speed.</summary>
    public double NetLog(RunValue run) => Math.Log(WorseFactor(1, run.Value) / run.RunnerSlowness);

    public bool IsOverLimit(Change change) => change.WorsePercent > Limit.Percent;

    /// <summary>Whether a speed is at least so many times as bad, and over its limit, which may be wider.</summary>
    public bool IsWorseBy(Change change, double factor) =>
        IsSpeed
        && change.Before > 0
        && WorseFactor(change.Before, change.After) >= factor
        && IsOverLimit(change)
        && !IsUnderOverhead(change);

    /// <summary>The floor that a change is too small to reach; null if there is none.</summary>
    /// <param name="hasSpread">Whether both sides show their noise, so that only a floor of the user's applies.</param>
    public Floor? FloorOver(Change change, bool hasSpread)
    {
        static bool IsUnder(double? size, double floor) => size < floor * (1 - 1e-9);

        var (_, before, after) = change;
        if (Limit.Floor is { } floor)
        {
            return IsUnder(Math.Abs(after - before), floor) ? new Floor.Stated(floor, Metric.Unit) : null;
        }

        if (IsUnderOverhead(change))
        {
            return new Floor.OfCall();
        }

        var milliseconds = Metric.Unit switch
        {
            _ when hasSpread || IsBenchmark => null,
            Units.Milliseconds => Math.Abs(after - before),
            Units.PerSecond when before > 0 && after > 0 => 1000 * Users * Math.Abs((1 / after) - (1 / before)),
            _ => null,
        };
        return IsUnder(milliseconds, FloorMilliseconds) ? new Floor.OfRequest(FloorMilliseconds) : null;
    }

    // Both figures are lost in the cost of the call that was taken off them.
    private bool IsUnderOverhead(Change change) =>
        Metric.Source == DistributionNames.Latency
        && change.Before < OverheadMs
        && Math.Abs(change.After - change.Before) < OverheadMs;
}
