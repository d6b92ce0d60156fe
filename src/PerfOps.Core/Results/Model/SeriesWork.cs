namespace PerfOps.Results;

/// <summary>What the service did for the requests of one series, as seen after the timed load.</summary>
/// <param name="Series">The total, for a profile that cannot tell the series apart.</param>
internal sealed record SeriesWork(string Series, IReadOnlyList<Operation> Operations)
{
    /// <summary>How many requests were sent to be traced, and succeeded.</summary>
    public long? Requests { get; init; }

    /// <summary>How many of them had a whole trace. The figures of its spans are of those alone.</summary>
    public long? Traced { get; init; }

    /// <summary>The mean latency of the traced requests.</summary>
    public double? TracedMs { get; init; }

    /// <summary>
    /// A request's milliseconds in each stack, whose frames are joined by semicolons from the outermost. It is null
    /// when there was no profile.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Stacks { get; init; }

    /// <summary>A typical request, and then a slow one.</summary>
    public IReadOnlyList<Waterfall>? Waterfalls { get; init; }
}
