using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using PerfOps.Plans;

namespace PerfOps.Engine.Users;

/// <summary>
/// How far a test has come in its feeds. It outlasts warm-ups and repeats, so that none gets a once-only row again.
/// </summary>
internal sealed class FeedPositions
{
    private readonly ConcurrentDictionary<string, StrongBox<long>> taken = new();

    /// <returns>Null for a scenario with no feed.</returns>
    public FeedCursor? CursorFor(Scenario scenario) =>
        scenario.Feed is { } feed
            ? new FeedCursor(feed, taken.GetOrAdd(feed.SharedWith ?? scenario.Name, _ => new()))
            : null;
}
