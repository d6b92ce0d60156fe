namespace PerfOps.Monitoring.Live;

/// <summary>What a run did since the sample before.</summary>
/// <param name="WantedRate">Null for unpaced users.</param>
internal sealed record LiveSample(
    DateTimeOffset At,
    double? WantedRate,
    double? AchievedRate,
    IReadOnlyList<SeriesSample> Series
);
