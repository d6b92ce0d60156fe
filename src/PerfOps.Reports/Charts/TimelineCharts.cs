using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Charts;

/// <summary>
/// Load, latency, errors and the target's resources over time. Repeats follow each other, with a break between.
/// </summary>
internal static class TimelineCharts
{
    private const int MaxResourceCharts = 12;
    private const int MaxSlices = 3000;
    private const int MaxCauses = 5;

    private static readonly string[] ResourceStyles = ["third", "second", "fourth dashed"];

    public static IEnumerable<Chart> Of(PerfResult result)
    {
        var points = new List<(double Seconds, TimelineRow? Row)>();
        var starts = new Dictionary<int, double>();
        var offset = 0.0;
        foreach (var run in result.Timeline.GroupBy(row => row.Run).TakeWhile(_ => points.Count < MaxSlices))
        {
            starts[run.Key] = offset;
            points.AddRange(
                run.Select(row => (offset + row.StartSeconds + (row.DurationSeconds / 2), (TimelineRow?)row))
            );
            offset += run.Sum(row => row.DurationSeconds);
            points.Add((offset, null));
        }

        if (result.Timeline.Count < 2)
        {
            return [];
        }

        ChartLine Line(string label, string style, Func<TimelineRow, double?> read) =>
            new(label, style, [.. points.Select(point => (point.Seconds, point.Row is null ? null : read(point.Row)))]);

        var time = Axis.Time(offset);
        var hasErrors = result.Total.ErrorPercent > 0;
        var isOneStep = result.Iterations.Count == 0;
        var errors = LineChart.Draw(
            "Errors",
            time,
            Units.PerSecond,
            [
                Line("failed", "alarm", row => hasErrors ? row.Failed / row.DurationSeconds : null),
                Line(
                    "dropped",
                    "fourth dashed",
                    row => result.Total.Dropped > 0 ? row.Dropped / row.DurationSeconds : null
                ),
            ],
            [
                .. from error in result.ErrorCauses.Take(MaxCauses)
                where error.FirstSeconds is not null
                select new ChartMark(error.FirstSeconds!.Value, $"{Excerpts.Start(error.Cause, 30)} began"),
            ]
        );
        Chart?[] charts =
        [
            result.HasFailedOnErrors ? errors : null,
            LineChart.Draw(
                "Load",
                time,
                Units.PerSecond,
                [
                    Line("wanted", "band", row => row.WantedRate),
                    Line("achieved", "first", row => row.AchievedRate),
                    Line(isOneStep ? "succeeded" : "requests that succeeded", "third dashed", row => row.Rps),
                ]
            ),
            LineChart.Draw(
                "Latency",
                time,
                Units.Milliseconds,
                [
                    Line("max", "guide", row => row.MaxMs),
                    Line("p99", "fourth dashed", row => row.P99Ms),
                    Line("p95", "second", row => row.P95Ms),
                    Line("p50", "first", row => row.P50Ms),
                ]
            ),
            result.HasFailedOnErrors ? null : errors,
            result.Timeline.DistinctBy(row => row.Users).Count() > 2
                ? LineChart.Draw("Users", time, "users", [Line("users", "first", row => row.Users)])
                : null,
            .. Resources(result, starts, time),
        ];
        return charts.OfType<Chart>();
    }

    // The collections of the garbage collector's generations share a chart.
    private static IEnumerable<Chart?> Resources(PerfResult result, Dictionary<int, double> starts, Axis time) =>
        result
            .Resources.Where(row => starts.ContainsKey(row.Run))
            .GroupBy(row =>
                (Title: row.Name.Contains("gc_gen", StringComparison.Ordinal) ? row.Name[..^1] : row.Name, row.Unit)
            )
            .Take(MaxResourceCharts)
            .Select(chart =>
                LineChart.Draw(
                    $"Target: {chart.Key.Title}",
                    time,
                    chart.Key.Unit,
                    chart
                        .GroupBy(row => row.Name)
                        .Zip(
                            ResourceStyles,
                            (line, style) =>
                                new ChartLine(
                                    line.Key,
                                    style,
                                    [.. line.Select(row => (starts[row.Run] + row.Seconds, (double?)row.Value))]
                                )
                        )
                )
            );
}
