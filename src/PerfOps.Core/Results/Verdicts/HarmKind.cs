namespace PerfOps.Results;

/// <summary>What a finding is about, from the least urgent to the most.</summary>
internal enum HarmKind
{
    /// <summary>It has no figure to go by.</summary>
    Unmeasured,

    /// <summary>A figure is worse than its limit or its baseline.</summary>
    Measured,

    /// <summary>Half of the work or more was not done.</summary>
    Outage,

    /// <summary>It answers what the test was run to find out, or says that the question could not be asked.</summary>
    Answer,

    /// <summary>The whole run failed, so that all else follows from it.</summary>
    Breakdown,
}
