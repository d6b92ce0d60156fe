namespace PerfOps.Comparison.Tolerances;

/// <summary>How far one metric of one series may move.</summary>
/// <param name="Floor">The smallest change that can fail, in the metric's unit; null when nobody stated one.</param>
internal sealed record RegressionLimit(double Percent, double? Floor = null, bool IsExact = false)
{
    /// <summary>Whether a comparison that could not have shown a change of this size fails.</summary>
    public bool MustBeVisible { get; init; }
}
