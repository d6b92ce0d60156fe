namespace PerfOps.Outputs.Metrics.Abstractions;

/// <summary>The points that are sent to a metrics sink together.</summary>
internal sealed record MetricBatch(DateTimeOffset At, IReadOnlyList<MetricPoint> Points);
