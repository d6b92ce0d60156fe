namespace PerfOps.Monitoring.Live;

/// <summary>What a run did since the sample before.</summary>
/// <param name="WantedRate">Null for unpaced users.</param>
internal sealed record LiveSample(
    DateTimeOffset At,
    double? WantedRate,
    double? AchievedRate,
    IReadOnlyList<SeriesSample> Series
)
{
    /// <summary>The messages that are published and not yet consumed; null unless a queue run follows them.</summary>
    public long? Backlog { get; init; }

    /// <summary>The broker's latest count of waiting messages; null when it gives none.</summary>
    public long? Depth { get; init; }
}
