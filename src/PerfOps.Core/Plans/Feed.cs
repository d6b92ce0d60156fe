namespace PerfOps.Plans;

/// <summary>Rows of values for templates. Each iteration gets one.</summary>
/// <param name="Rows">A value that a row lacks is absent.</param>
internal sealed record Feed(FeedRows Rows, FeedOrder Order)
{
    public IEnumerable<string> Columns => Rows.Columns;

    /// <summary>
    /// The first scenario that has the same once-only rows, whose place in them it shares; null for its own.
    /// </summary>
    public string? SharedWith { get; init; }

    /// <summary>Whether scenarios with different loads share its once-only rows.</summary>
    public bool SpansLoads { get; init; }

    /// <summary>This host's share of the rows; null when that is its share of the load.</summary>
    public ExecutionSegment? Segment { get; init; }

    /// <summary>The rows that its users may have. The rest belong to the users of other loads.</summary>
    public Range UserRows { get; init; } = Range.All;
}
