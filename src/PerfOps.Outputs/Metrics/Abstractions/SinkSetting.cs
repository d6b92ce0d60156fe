namespace PerfOps.Outputs.Metrics.Abstractions;

/// <param name="Kind">As the user wrote it.</param>
internal sealed record SinkSetting(string Kind, Func<IMetricSink> Open);
