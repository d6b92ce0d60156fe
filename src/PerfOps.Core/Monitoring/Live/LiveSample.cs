namespace PerfOps.Monitoring.Live;

/// <param name="WantedRate">Null for unpaced users.</param>
internal sealed record LiveSample(
    DateTimeOffset At,
    double? WantedRate,
    double? AchievedRate,
    IReadOnlyList<SeriesSample> Series
);
