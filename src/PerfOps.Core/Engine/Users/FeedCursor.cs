using PerfOps.Plans;

namespace PerfOps.Engine.Users;

/// <summary>
/// Hands out a feed's rows. One cursor serves a whole test, so that no repeat gets a once-only row again.
/// </summary>
internal sealed class FeedCursor(Feed feed)
{
    private long taken;

    public FeedOrder Order => feed.Order;

    public int Count => feed.Rows.Count;

    /// <summary>One for each scenario that has a feed, by its name.</summary>
    public static Dictionary<string, FeedCursor> Of(Plan plan) =>
        plan
            .Scenarios.Where(scenario => scenario.Feed is not null)
            .ToDictionary(scenario => scenario.Name, scenario => new FeedCursor(scenario.Feed!));

    /// <summary>Null when no row is left for this iteration. Thread-safe.</summary>
    public IReadOnlyDictionary<string, object>? Take(Iteration iteration)
    {
        var index = feed.Order switch
        {
            FeedOrder.Random => iteration.Random.Next(Count),
            FeedOrder.PerUser => iteration.User - 1,
            FeedOrder.Once => iteration.Segment.GlobalIndex(Interlocked.Increment(ref taken) - 1),
            _ => iteration.Segment.GlobalIndex(Interlocked.Increment(ref taken) - 1) % Count,
        };
        return index < Count ? feed.Rows[(int)index] : null;
    }
}
