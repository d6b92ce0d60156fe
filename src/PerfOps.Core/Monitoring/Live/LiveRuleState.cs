namespace PerfOps.Monitoring.Live;

/// <summary>How a rule stands while its run goes on, from the least urgent to the most.</summary>
internal enum LiveRuleState
{
    /// <summary>It can be judged only at the end, or has no data yet.</summary>
    Pending,

    Holds,

    /// <summary>It fails if the requests that have hung do.</summary>
    AtRisk,

    /// <summary>The requests that are still waiting have already taken too long for it.</summary>
    BreachedByWaiting,

    Breached,
}
