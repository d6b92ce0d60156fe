using PerfOps.Plans;

namespace PerfOps.Engine.Steps;

/// <summary>A load, and the scenarios that share it.</summary>
internal sealed record LoadGroup(LoadShape Load, IReadOnlyList<CompiledScenario> Scenarios)
{
    /// <summary>This host's share of the load. It stays so in a copy that is given one loop's part of it.</summary>
    public ExecutionSegment HostSegment { get; } = Load.Segment;

    /// <summary>
    /// The arrivals of a replay, which has one loop. The executor moves it on, and the iteration takes the current one.
    /// </summary>
    public IEnumerator<RecordedArrival>? Replay { get; init; }

    /// <summary>The most arrivals at once. A feed with a row for each user allows no more than it has rows.</summary>
    public int MaxInFlight =>
        Scenarios
            .Where(scenario => scenario.Feed?.Order == FeedOrder.PerUser)
            .Select(scenario => scenario.Feed!.Count)
            .Append(Load.MaxInFlight)
            .Min();
}
