using PerfOps.Results;

namespace PerfOps.Comparison.Methods;

/// <summary>One run's figure for a metric, and what it was read from.</summary>
/// <param name="Samples">The run's histogram, in the histogram's own unit; null for a rate or a stated figure.</param>
/// <param name="Count">The samples or requests behind the figure; null for a stated figure.</param>
internal sealed record RunValue(double Value, Distribution? Samples = null, long? Count = null)
{
    /// <summary>How many times worse the runner's own speed made the figure.</summary>
    public double RunnerSlowness { get; init; } = 1;

    /// <summary>0 for a run that its plan asked for, 1 for the first that a gate added, and so on.</summary>
    public int PlaceInJob { get; init; }
}
