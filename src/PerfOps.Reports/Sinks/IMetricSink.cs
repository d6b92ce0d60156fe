namespace PerfOps.Reports.Sinks;

/// <summary>One figure of a running test.</summary>
/// <param name="Name">Without a prefix, in lower case with underscores.</param>
/// <param name="Value">For a counter, its sum since the test began.</param>
/// <param name="Added">For a counter, its growth since the batch before; null for a gauge.</param>
internal sealed record MetricPoint(
    string Name,
    IReadOnlyList<KeyValuePair<string, string>> Tags,
    double Value,
    long? Added = null
);

internal sealed record MetricBatch(DateTimeOffset At, IReadOnlyList<MetricPoint> Points);

/// <summary>
/// Somewhere for live metrics to go. It is made, called and disposed on a task of its own, one call at a time, so it may
/// block. It reports failure by throwing, with a message that holds no secret.
/// </summary>
internal interface IMetricSink : IDisposable
{
    Task SendAsync(MetricBatch batch, CancellationToken stop);
}

/// <param name="Kind">As the user wrote it.</param>
internal sealed record SinkSetting(string Kind, Func<IMetricSink> Open);
