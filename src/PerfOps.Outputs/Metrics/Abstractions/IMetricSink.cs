namespace PerfOps.Outputs.Metrics.Abstractions;

/// <summary>
/// Somewhere for live metrics to go. It is made, called and disposed on a task of its own, one call at a time, so it
/// may block. It reports failure by throwing, with a message that holds no secret.
/// </summary>
internal interface IMetricSink : IDisposable
{
    Task SendAsync(MetricBatch batch, CancellationToken stop);
}
