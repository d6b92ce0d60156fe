using PerfOps.Engine.Steps;
using PerfOps.Plans;

namespace PerfOps.Monitoring.Target;

/// <summary>Reads Windows performance counters, of this machine or another.</summary>
/// <param name="open">Opens a query for some full paths.</param>
internal sealed class WindowsCounterSource(
    IReadOnlyList<WindowsCounter> counters,
    string? computer,
    Func<IReadOnlyList<string>, ICounterQuery> open
) : IResourceSource
{
    private Task<IReadOnlyList<MetricSample>> reading = Task.FromResult<IReadOnlyList<MetricSample>>([]);
    private ICounterQuery? query;

    public string Description => $"the counters of {computer ?? "this machine"}";

    // A call to another machine can block for long and cannot be cancelled, so a late one is waited for again.
    public Task<IReadOnlyList<MetricSample>> ReadAsync(CancellationToken cancellation)
    {
        if (reading.IsCompleted)
        {
            reading = Task.Run(Read, CancellationToken.None);
        }

        return reading.WaitAsync(cancellation);
    }

    public void Dispose() =>
        reading.ContinueWith(
            _ => query?.Dispose(),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default
        );

    private IReadOnlyList<MetricSample> Read()
    {
        var machine = computer is null ? "" : $@"\\{computer}";
        query ??= open([.. counters.Select(counter => machine + counter.Path)]);
        return ResourceSamples.Known(counters.Zip(query.Collect(), (one, value) => (one.Name, value, one.Unit)));
    }
}
