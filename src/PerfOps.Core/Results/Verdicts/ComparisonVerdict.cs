namespace PerfOps.Results;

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
