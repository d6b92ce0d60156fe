using PerfOps.Results;

namespace PerfOps.Gates;

/// <summary>One side's figure for a metric.</summary>
/// <param name="Pooled">Over all its runs; null when they cannot be pooled.</param>
/// <param name="Runs">One figure for each run that has one.</param>
/// <param name="Samples">The histogram that the figure is read from, if any.</param>
/// <param name="Scale">What the samples are to be multiplied by.</param>
internal sealed record Side(double? Pooled, IReadOnlyList<double> Runs, Distribution? Samples = null, double Scale = 1);

/// <summary>The two sides of one comparison, read in the same way.</summary>
internal sealed record MetricPair(string Series, Metric Metric, Limit Limit, Side Baseline, Side Current)
{
    /// <summary>The concurrency behind an unpaced rate, which turns it into a time per request.</summary>
    public double? Users { get; init; }

    public bool IsBenchmark { get; init; }

    /// <summary>The cost of a call, which was taken off the figures and is itself only an estimate.</summary>
    public double? OverheadMs { get; init; }

    public bool HasBothSides => Baseline.Runs.Count > 0 && Current.Runs.Count > 0;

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

        if (Metric.Source == DistributionNames.Latency && before < OverheadMs && Math.Abs(after - before) < OverheadMs)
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
