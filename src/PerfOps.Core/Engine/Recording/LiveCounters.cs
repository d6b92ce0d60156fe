using PerfOps.Results;

namespace PerfOps.Engine.Recording;

/// <summary>The figures so far, cheap enough to take several times a second.</summary>
/// <param name="Latest">The last whole slice of the timeline.</param>
internal sealed record LiveCounters(long Started, long Errors, TimeSlice? Latest)
{
    /// <summary>
    /// The iterations that have ended, however they did. It is known only for a load that is made here.
    /// </summary>
    public long Ended { get; init; }

    public long Succeeded { get; init; }

    /// <summary>The ages of the <see cref="WaitingRequests"/>, by series; null when there are none.</summary>
    public IReadOnlyDictionary<string, Distribution>? Waiting { get; init; }

    /// <summary>The messages that are published and not yet consumed; null unless a queue run follows them.</summary>
    public long? Backlog { get; init; }

    /// <summary>The broker's latest count of waiting messages; null when it gives none.</summary>
    public long? Depth { get; init; }
}
