using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>The answers that rules can name. Of several runs, the worst answer counts.</summary>
internal static class AnswerMetrics
{
    public static readonly Metric LatencyBreak = Of("latency_break", Units.Count, MetricDirection.HigherIsBetter);
    public static readonly Metric ErrorBreak = Of("error_break", Units.Count, MetricDirection.HigherIsBetter);
    public static readonly Metric Recovered = Of("recovered", Units.Count, MetricDirection.HigherIsBetter);
    public static readonly Metric RecoveryTime = Of("recovery_time", Units.Milliseconds);
    public static readonly Metric SpikeErrors = Of("spike_errors", Units.Percent);
    public static readonly Metric LatencyDrift = Of("latency_drift", "ms/h") with { IsEstimate = true };
    public static readonly Metric ErrorDrift = Of("error_drift", "%/h") with { IsEstimate = true };
    public static readonly Metric MemoryDrift = Of("memory_drift", "MB/h") with { IsEstimate = true };
    public static readonly Metric Capacity = Of("capacity", Units.Count, MetricDirection.HigherIsBetter);
    public static readonly Metric Sustained = Of("sustained", Units.PerSecond, MetricDirection.HigherIsBetter);

    /// <summary>Those that can be no higher than the load that their plan states.</summary>
    public static readonly Metric[] LevelsOfLoad = [LatencyBreak, ErrorBreak, Sustained];

    public static readonly Metric[] All =
    [
        LatencyBreak,
        ErrorBreak,
        Recovered,
        RecoveryTime,
        SpikeErrors,
        LatencyDrift,
        ErrorDrift,
        MemoryDrift,
        Capacity,
        Sustained,
    ];

    public static Answer? Worst(SeriesSummary series, string name, MetricDirection direction) =>
        series
            .Runs.SelectMany(run => run.Answers ?? [])
            .Where(answer => answer.Name == name)
            .MaxBy(answer => (answer.Value ?? double.MaxValue) * (direction == MetricDirection.LowerIsBetter ? 1 : -1));

    private static Metric Of(string name, string unit, MetricDirection direction = MetricDirection.LowerIsBetter) =>
        new(name, unit, series => Worst(series, name, direction) is { } answer ? answer.Value ?? answer.Low : null)
        {
            Direction = direction,
            IsOfRun = true,
        };
}
