namespace PerfOps.Results;

/// <summary>Whether every run reached its end.</summary>
public enum RunStatus
{
    Completed,
    Aborted,
}

/// <summary>The worst finding on a result.</summary>
public enum Verdict
{
    /// <summary>Nothing was judged.</summary>
    None,
    Pass,
    Warn,
    Fail,
}

/// <summary>The outcome of one rule on one series.</summary>
public enum CheckVerdict
{
    Pass,
    Fail,

    /// <summary>There was nothing to measure. This fails.</summary>
    NoData,
}

/// <summary>The outcome of comparing one metric with its baseline.</summary>
public enum ComparisonVerdict
{
    Unchanged,
    Improved,
    Watch,
    Inconclusive,
    New,
    Missing,
    NotComparable,
    Regressed,
}
