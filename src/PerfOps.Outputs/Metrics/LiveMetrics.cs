using System.Threading.Channels;
using PerfOps.Monitoring.Live;
using PerfOps.Outputs.Metrics.Abstractions;
using PerfOps.Text;

namespace PerfOps.Outputs.Metrics;

/// <summary>
/// Hands a test's samples to its sinks. Each has a short queue and a task of its own, so none can slow the run.
/// </summary>
internal sealed class LiveMetrics : IDisposable
{
    private const int Queued = 30;

    private static readonly TimeSpan LastCall = TimeSpan.FromSeconds(1);

    private readonly CancellationTokenSource stop = new();
    private readonly Dictionary<(string Series, string Outcome), long> sums = [];
    private readonly IReadOnlyList<KeyValuePair<string, string>> tags;
    private readonly List<Outlet> outlets;
    private int batches;

    /// <param name="test">The test's name, which is a tag unless the user gave one of that name.</param>
    public LiveMetrics(IEnumerable<SinkSetting> sinks, string test, IEnumerable<KeyValuePair<string, string>> tags)
    {
        this.tags = [.. tags.Append(new("test", test)).DistinctBy(tag => tag.Key).Where(tag => tag.Value.Length > 0)];
        outlets = [.. sinks.Select(sink => new Outlet(sink, stop.Token))];
    }

    public void Take(LiveSample sample)
    {
        var batch = new MetricBatch(sample.At, [.. Points(sample)]);
        batches++;
        outlets.ForEach(outlet => outlet.Queue.Writer.TryWrite(batch));
    }

    /// <summary>Gives the sinks a moment for what is left.</summary>
    /// <returns>A warning for each that missed anything.</returns>
    public List<string> Close()
    {
        outlets.ForEach(outlet => outlet.Queue.Writer.TryComplete());
        Task.WaitAll([.. outlets.Select(outlet => outlet.Done)], LastCall);
        return
        [
            .. outlets
                .Where(outlet => outlet.Sent < batches)
                .Select(outlet =>
                    $"{outlet.Kind} missed {NumberFormat.Count(batches - outlet.Sent)} of "
                    + $"{NumberFormat.Plural(batches, "sample")} of live metrics. "
                    + $"{outlet.Problem ?? "It did not answer in time."}"
                ),
        ];
    }

    public void Dispose()
    {
        outlets.ForEach(outlet => outlet.Queue.Writer.TryComplete());
        stop.Cancel();
        stop.Dispose();
    }

    private IEnumerable<MetricPoint> Points(LiveSample sample)
    {
        (string Name, double? Value)[] gauges =
        [
            ("wanted_rate", sample.WantedRate),
            ("achieved_rate", sample.AchievedRate),
            ("backlog", sample.Backlog),
            ("depth", sample.Depth),
        ];
        foreach (var (name, value) in gauges.Where(gauge => gauge.Value is not null))
        {
            yield return new MetricPoint(name, tags, value!.Value);
        }

        foreach (var series in sample.Series)
        {
            List<KeyValuePair<string, string>> own = [.. tags, new("series", series.Name)];
            var outcomes = new[] { ("ok", series.Ok), ("failed", series.Failed), ("dropped", series.Dropped) };
            foreach (var (outcome, added) in outcomes)
            {
                var sum = sums.GetValueOrDefault((series.Name, outcome)) + added;
                sums[(series.Name, outcome)] = sum;
                yield return new MetricPoint("requests", [.. own, new("outcome", outcome)], sum, added);
            }

            if (series.Latency is not { } latency)
            {
                continue;
            }

            foreach (var (name, rank) in new[] { ("p50", 50), ("p95", 95), ("p99", 99), ("max", 100) })
            {
                yield return new MetricPoint($"latency_{name}_seconds", own, latency.Percentile(rank) / 1e9);
            }
        }
    }

    private sealed class Outlet
    {
        public Outlet(SinkSetting setting, CancellationToken stop)
        {
            Kind = setting.Kind;
            Done = Task.Run(() => Run(setting, stop), CancellationToken.None);
        }

        public Channel<MetricBatch> Queue { get; } =
            Channel.CreateBounded<MetricBatch>(
                new BoundedChannelOptions(Queued) { FullMode = BoundedChannelFullMode.DropOldest }
            );

        public string Kind { get; }

        public Task Done { get; }

        public int Sent { get; private set; }

        public string? Problem { get; private set; }

        private async Task Run(SinkSetting setting, CancellationToken stop)
        {
            IMetricSink? sink = null;
            await Attempt(() => Task.FromResult(sink = setting.Open()));
            using (sink)
            {
                await foreach (var batch in Queue.Reader.ReadAllAsync(CancellationToken.None))
                {
                    if (
                        sink is not null
                        && !stop.IsCancellationRequested
                        && await Attempt(() => sink.SendAsync(batch, stop))
                    )
                    {
                        Sent++;
                    }
                }
            }
        }

        private async Task<bool> Attempt(Func<Task> work)
        {
            try
            {
                await work();
                return true;
            }
            catch (Exception error)
            {
                // Whatever a sink does wrong, the test goes on.
                Problem = error is OperationCanceledException ? null : error.Message;
                return false;
            }
        }
    }
}
