namespace PerfOps.Outputs.Metrics.Abstractions;

/// <summary>A metrics sink that was asked for, and how to open it.</summary>
/// <param name="Kind">As the user wrote it.</param>
internal sealed record SinkSetting(string Kind, Func<IMetricSink> Open);
