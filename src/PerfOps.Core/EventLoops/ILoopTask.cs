namespace PerfOps.EventLoops;

/// <summary>Work that an <see cref="EventLoop"/> gives a turn after each wait.</summary>
internal interface ILoopTask
{
    /// <summary>Whether its turns must come to a fraction of a millisecond.</summary>
    bool NeedsPreciseTiming { get; }

    /// <summary>It must neither block nor throw.</summary>
    /// <returns>The longest time until its next turn; null when it wants no more.</returns>
    TimeSpan? TakeTurn();
}
