namespace PerfOps.Plans;

/// <summary>What an iteration does when one of its steps fails.</summary>
internal enum OnFailure
{
    /// <summary>The iteration ends, since later steps build on this one.</summary>
    Restart,
    Continue,

    /// <summary>The step is tried again, and ends the iteration if it never succeeds. Every try is counted.</summary>
    Retry,
}
