namespace PerfOps.Results;

/// <summary>The worst finding on a result.</summary>
public enum Verdict
{
    /// <summary>Nothing was judged.</summary>
    None,
    Pass,
    Warn,
    Fail,
}
