namespace PerfOps.Comparison.Tolerances;

/// <summary>How a change is told from noise.</summary>
internal enum ComparisonMethod
{
    /// <summary>By the limit and the noise. A baseline of summary figures goes by the percentage.</summary>
    Auto,
    Percentage,
    Welch,
    MannWhitney,

    /// <summary>The larger of the limit, which is then 20% by default, and two standard deviations.</summary>
    TwoSigma,
}
