using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Charts;

/// <summary>The latency of the worst series over time, and their failures. Repeats follow each other.</summary>
internal static class SeriesTimelineCharts
{
    private const int MaxSeries = 30;
    private const int MaxRuns = 10;

    public static IEnumerable<Chart> Of(PerfResult result) =>
        result
            .WorstSeries()
            .Select(series =>
                Of(series.Name, result).OfType<Chart>().Select(chart => chart with { Series = series.Name }).ToList()
            )
            .Where(charts => charts.Count > 0)
            .Take(MaxSeries)
            .SelectMany(charts => charts);

    private static Chart?[] Of(string name, PerfResult result)
    {
        var points = new List<(double Seconds, SeriesSlice? Slice)>();
        var offset = 0.0;
        foreach (var run in result.Data.Runs.Take(MaxRuns).Where(run => run.Timeline.Count > 1))
        {
            var slices = run.Series.FirstOrDefault(series => series.Name == name)?.Timeline ?? [];
            points.AddRange(slices.Select(slice => (offset + slice.Start + (slice.Seconds / 2), (SeriesSlice?)slice)));
            offset += slices.Sum(slice => slice.Seconds);
            points.Add((offset, null));
        }

        if (offset == 0)
        {
            return [];
        }

        ChartLine Line(string label, string style, Func<SeriesSlice, double?> read) =>
            new(
                label,
                style,
                [.. points.Select(point => (point.Seconds, point.Slice is null ? null : read(point.Slice)))]
            );

        var time = Axis.Time(offset);
        ChartLine[] latency = [Line("p95", "second", slice => slice.P95Ms), Line("p50", "first", slice => slice.P50Ms)];
        var failures = Line("failed", "alarm", slice => slice.Failed / slice.Seconds);
        return
        [
            LineChart.Draw(name, time, Units.Milliseconds, latency),
            points.Exists(point => point.Slice?.Failed > 0)
                ? LineChart.Draw($"{name}: errors", time, Units.PerSecond, [failures])
                : null,
        ];
    }
}
