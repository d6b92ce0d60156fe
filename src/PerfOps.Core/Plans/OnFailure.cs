namespace PerfOps.Plans;

internal enum OnFailure
{
    /// <summary>The iteration ends, since later steps build on this one.</summary>
    Restart,
    Continue,

    /// <summary>The step is tried again, and ends the iteration if it never succeeds. Every try is counted.</summary>
    Retry,
}
