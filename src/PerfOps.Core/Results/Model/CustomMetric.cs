namespace PerfOps.Results;

/// <summary>Values that a source reports under a name of its own.</summary>
/// <param name="IsStated">True for a ready-made figure, which has no percentiles or extremes.</param>
/// <param name="IsExact">True when any change from the baseline is a regression.</param>
internal sealed record CustomMetric(
    string Unit,
    MetricDirection Direction,
    Distribution Values,
    bool? IsStated = null,
    bool? IsExact = null
);
