namespace PerfOps.Plans;

/// <summary>The order in which iterations get a feed's rows.</summary>
internal enum FeedOrder
{
    /// <summary>Row after row, and round again.</summary>
    InTurn,
    Random,

    /// <summary>Each row at most once in a whole test.</summary>
    Once,

    /// <summary>Each user keeps one row.</summary>
    PerUser,
}
