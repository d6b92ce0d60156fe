namespace PerfOps.Outputs.Metrics.Abstractions;

internal sealed record MetricBatch(DateTimeOffset At, IReadOnlyList<MetricPoint> Points);
