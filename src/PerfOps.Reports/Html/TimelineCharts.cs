using PerfOps.Results;

namespace PerfOps.Reports.Html;

/// <summary>Load, latency and the target's resources over time. Repeats are drawn one after another, with a break between them.</summary>
internal static class TimelineCharts
{
    private const int MaxResourceCharts = 12;

    public static void Add(Markup page, PerfResult result)
    {
        if (result.Timeline.Count < 2)
        {
            return;
        }

        var points = new List<(double Seconds, TimelineRow? Row)>();
        var starts = new Dictionary<int, double>();
        var offset = 0.0;
        foreach (var run in result.Timeline.GroupBy(row => row.Run))
        {
            starts[run.Key] = offset;
            points.AddRange(
                run.Select(row => (offset + row.StartSeconds + (row.DurationSeconds / 2), (TimelineRow?)row))
            );
            offset += run.Sum(row => row.DurationSeconds);
            points.Add((offset, null));
        }

        ChartLine Line(string label, string style, Func<TimelineRow, double?> read) =>
            new(label, style, [.. points.Select(point => (point.Seconds, point.Row is null ? null : read(point.Row)))]);

        var hasErrors = result.Total.ErrorPercent > 0;
        ChartLine[] load =
        [
            Line("iterations wanted", "guide", row => row.WantedRate),
            Line("started", "second", row => row.AchievedRate),
            Line("requests ok", "first", row => row.Rps),
            Line("errors", "alarm", row => hasErrors ? (row.Failed + row.Dropped) / row.DurationSeconds : null),
        ];
        ChartLine[] latency =
        [
            Line("max", "guide", row => row.MaxMs),
            Line("p95", "second", row => row.P95Ms),
            Line("p50", "first", row => row.P50Ms),
        ];
        page.Add($"""<section><h2>Timeline</h2><div class="charts">""");
        new LineChart("Per second", offset, load).AddTo(page);
        new LineChart("Latency in ms", offset, latency).AddTo(page);
        foreach (var resource in result.Resources.GroupBy(row => (row.Name, row.Unit)).Take(MaxResourceCharts))
        {
            var (scale, unit) = resource.Key.Unit == Units.Bytes ? (1 << 20, "MB") : (1, resource.Key.Unit);
            var readings = resource.Select(row =>
                (starts.GetValueOrDefault(row.Run) + row.Seconds, (double?)row.Value / scale)
            );
            new LineChart(
                unit.Length == 0 ? "Target" : $"Target, in {unit}",
                offset,
                [new(resource.Key.Name, "first", [.. readings])]
            ).AddTo(page);
        }

        page.Add($"</div></section>");
    }
}
