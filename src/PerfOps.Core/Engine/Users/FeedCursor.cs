using System.Runtime.CompilerServices;
using PerfOps.Plans;

namespace PerfOps.Engine.Users;

/// <summary>Hands out a feed's rows to the iterations of one scenario.</summary>
/// <param name="taken">How many rows this host has handed out, for any scenario that shares them.</param>
internal sealed class FeedCursor(Feed feed, StrongBox<long> taken)
{
    private readonly (int Offset, int Length) rows = feed.UserRows.GetOffsetAndLength(feed.Rows.Count);

    public FeedOrder Order => feed.Order;

    /// <summary>How many rows its scenario may have.</summary>
    public int Count => rows.Length;

    /// <summary>Null when no row is left for this iteration. Thread-safe.</summary>
    public IReadOnlyDictionary<string, object>? Take(Iteration iteration)
    {
        var segment = feed.Segment ?? iteration.Segment;
        var index = feed.Order switch
        {
            FeedOrder.Random => iteration.Random.Next(Count),
            FeedOrder.PerUser => iteration.User - 1,
            FeedOrder.Once => segment.GlobalIndex(Interlocked.Increment(ref taken.Value) - 1),
            _ => segment.GlobalIndex(Interlocked.Increment(ref taken.Value) - 1) % Count,
        };
        return index < Count ? feed.Rows[rows.Offset + (int)index] : null;
    }
}
