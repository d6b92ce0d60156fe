namespace PerfOps.Plans;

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
