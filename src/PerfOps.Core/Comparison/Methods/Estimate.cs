using PerfOps.Results;

namespace PerfOps.Comparison.Methods;

/// <summary>Stage 1 of a comparison: what a method makes of one pair. It holds no verdict.</summary>
/// <param name="Change">As it was measured.</param>
/// <param name="Basis">What it rests on, as a phrase from <see cref="ChangeBasis"/>.</param>
/// <param name="HasSpread">Whether both sides show their own noise.</param>
internal sealed record Estimate(Change Change, string Basis, Evidence Evidence, bool HasSpread = false)
{
    /// <summary>The 90% interval of the change, in percent.</summary>
    public (double Low, double High)? Interval { get; init; }

    public double? PValue { get; init; }

    /// <summary>Null unless it comes from <see cref="NoiseMethod"/>, which takes more runs as more evidence.</summary>
    public RunScatter? Runs { get; init; }

    /// <summary>The smallest worsening that would have failed.</summary>
    public double? ReachPercent { get; init; }

    /// <summary>The same, had the runner been as fast as the baseline's.</summary>
    public double? ReachAtSameSpeed { get; init; }

    /// <summary>Whether a paired comparison ended before it had ruled out a regression.</summary>
    public bool IsUnfinished { get; init; }

    /// <summary>Works out what would settle an open case.</summary>
    public Func<string>? Advice { get; init; }

    /// <summary>
    /// Works out how many more runs of each side would bring the reach down to the limit, if any would.
    /// </summary>
    public Func<(int OfCurrent, int OfBaseline)?>? RunsToSeeLimit { get; init; }

    /// <summary>The change that remains at the baseline's speed of the runner.</summary>
    public Change NetChange => Runs?.NetChange ?? Change;

    /// <summary>The change at the bad end of the interval; null with no interval.</summary>
    public Change? WorstChange =>
        Interval is var (low, high)
            ? Change.By(Change.Metric.Direction == MetricDirection.LowerIsBetter ? high : low)
            : null;

    /// <summary>The evidence of figures that are taken at their word.</summary>
    public static Evidence Certain(Change change) => change.WorsePercent > 0 ? Evidence.Sure : Evidence.Better;
}
