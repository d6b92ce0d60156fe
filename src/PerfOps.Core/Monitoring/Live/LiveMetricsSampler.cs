using PerfOps.Engine;
using PerfOps.Results;

namespace PerfOps.Monitoring.Live;

/// <summary>
/// Takes a sample of a run every second, and a last one at its end, so that the samples add up to its counts.
/// </summary>
/// <param name="take">Must return at once.</param>
internal sealed class LiveMetricsSampler(ILiveLoad run, Action<LiveSample> take)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly HashSet<string> Histograms = [DistributionNames.Latency];

    private (TimeSpan At, long? Wanted, long Started, IReadOnlyList<SeriesData>? Series) last = (
        TimeSpan.Zero,
        0,
        0,
        null
    );

    public async Task RunAsync(CancellationToken ended)
    {
        for (var isOver = false; !isOver;)
        {
            await run.Clock.WaitUntil(last.At + Interval, ended);
            isOver = ended.IsCancellationRequested;
            var counters = run.Live();
            var now = (At: run.Clock.Now, Wanted: run.WantedSoFar, counters.Started, run.SoFar(Histograms).Series);

            // The sliver at the end would show as a wild rate.
            double? seconds = now.At - last.At >= Interval / 2 ? (now.At - last.At).TotalSeconds : null;
            take(
                new LiveSample(
                    run.Clock.Time.GetUtcNow(),
                    (now.Wanted - last.Wanted) / seconds,
                    (now.Started - last.Started) / seconds,
                    [.. SeriesGrowth.Between(last.Series, now.Series).Select(SampleOf)]
                )
                {
                    Backlog = counters.Backlog,
                    Depth = counters.Depth,
                }
            );
            last = now;
        }
    }

    private static SeriesSample SampleOf(SeriesData added) =>
        new(
            added.Name,
            added.Counts!.Ok,
            added.Counts.Failed,
            added.Counts.Dropped,
            added.Distributions?.GetValueOrDefault(DistributionNames.Latency)
        );
}
