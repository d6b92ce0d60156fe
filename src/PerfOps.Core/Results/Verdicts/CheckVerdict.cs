namespace PerfOps.Results;

/// <summary>The outcome of one rule on one series.</summary>
public enum CheckVerdict
{
    Pass,
    Fail,

    /// <summary>There was nothing to measure. This fails.</summary>
    NoData,
}
