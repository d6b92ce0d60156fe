using PerfOps.Results;

namespace PerfOps.Gates;

/// <summary>One run's figure for a metric, and what it was read from.</summary>
/// <param name="Samples">The run's histogram, in the histogram's own unit; null for a rate or a stated figure.</param>
/// <param name="Count">The samples or requests behind the figure; null for a stated figure.</param>
internal sealed record RunFigure(double Value, Distribution? Samples = null, long? Count = null)
{
    /// <summary>How many times worse the runner's own speed made the figure.</summary>
    public double RunnerSlowness { get; init; } = 1;

    /// <summary>0 for a run that its plan asked for, 1 for the first that a gate added, and so on.</summary>
    public int PlaceInJob { get; init; }
}

/// <summary>One side's figures for a metric.</summary>
/// <param name="Pooled">Over all its runs; null when they cannot be pooled.</param>
/// <param name="Figures">One for each run that has the metric.</param>
/// <param name="Samples">The histogram of all its runs, if the metric is read from one.</param>
/// <param name="Scale">What the samples are to be multiplied by.</param>
internal sealed record Side(
    double? Pooled,
    IReadOnlyList<RunFigure> Figures,
    Distribution? Samples = null,
    double Scale = 1
)
{
    /// <summary>The number of runs from which a side shows its own spread.</summary>
    public const int EnoughRuns = 3;

    public IReadOnlyList<double> Runs => [.. Figures.Select(figure => figure.Value)];

    /// <summary>The samples or requests of all its runs; null when it holds only stated figures.</summary>
    public long? Count => Figures.All(figure => figure.Count is null) ? null : Figures.Sum(figure => figure.Count);

    public static Side Of(IEnumerable<double> values) => new(null, [.. values.Select(value => new RunFigure(value))]);

    /// <summary>The same runs, with another view of what the runner's speed did to each.</summary>
    public Side WithRunnerSlowness(Func<double, double> change) =>
        this with
        {
            Figures = [.. Figures.Select(figure => figure with { RunnerSlowness = change(figure.RunnerSlowness) })],
        };

    /// <summary>The same runs with every figure multiplied.</summary>
    public Side Times(double factor) =>
        new(
            Pooled * factor,
            [.. Figures.Select(figure => figure with { Value = figure.Value * factor })],
            Samples,
            Scale * factor
        );
}

/// <summary>The two sides of one comparison, read in the same way.</summary>
internal sealed record MetricPair(string Series, Metric Metric, Limit Limit, Side Baseline, Side Current)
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
    public string? Disturbance { get; init; }

    /// <summary>Whether the baseline is a single run that nobody chose, and so may have been a lucky one.</summary>
    public bool BaselineMayBeLucky { get; init; }

    public bool HasBothSides => Baseline.Figures.Count > 0 && Current.Figures.Count > 0;

    public bool IsLowerBetter => Metric.Direction == MetricDirection.LowerIsBetter;

    /// <summary>Whether the metric is a time or a rate, and so says how fast the target is.</summary>
    public bool IsSpeed =>
        IsPaced || Metric.Unit == Units.Milliseconds || Metric.Unit.EndsWith(Units.PerSecond, StringComparison.Ordinal);

    public bool IsTail => Metric.Percentile > 50 || Metric.Name.EndsWith("max", StringComparison.Ordinal);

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
                ? $"under the floor of {Figures.WithUnit(floor, Metric.Unit)}"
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
        return milliseconds < Tolerance.UsualFloorMilliseconds * (1 - 1e-9) ? "under 1 ms a request" : null;
    }
}
