using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Charts;

/// <summary>Latency and throughput against the load, for a search for capacity or a stress test.</summary>
internal static class LoadCharts
{
    private const int Levels = 30;

    public static IEnumerable<Chart> Of(PerfResult result)
    {
        var answer = result.Answers.FirstOrDefault(row =>
            row.Name == AnswerMetrics.Capacity.Name || row.Name == AnswerMetrics.LatencyBreak.Name
        );
        var isRate = answer?.Unit != "users";
        var points =
            result.Trials.Count > 0 ? FromTrials(result)
            : answer is null ? []
            : FromTimeline(result.Data.Runs[answer.Run - 1], isRate);
        if (points.Count < 2)
        {
            return [];
        }

        var load = Axis.Linear(
            answer is null ? "load"
                : isRate ? "iterations per second"
                : "users",
            points.Select(point => point.Level)
        );
        List<ChartMark> marks = answer?.Value is { } level
            ? [new(level, $"{(result.Trials.Count > 0 ? "holds" : "p99 broke at")} {NumberFormat.Number(level)}")]
            : [];
        ChartLine Line(string label, string style, Func<Trial, double?> read) =>
            new(label, style, [.. points.Select(point => (point.Level, read(point)))]) { HasDots = true };

        Chart?[] charts =
        [
            LineChart.Draw(
                "Latency against load",
                load,
                Units.Milliseconds,
                [
                    Line("p99", "fourth dashed", point => point.P99Ms),
                    Line("p95", "second", point => point.P95Ms),
                    Line("p50", "first", point => point.P50Ms),
                ],
                marks
            ),
            LineChart.Draw(
                "Throughput against load",
                load,
                Units.PerSecond,
                [Line("requests that succeeded", "third", point => point.Rps)],
                marks
            ),
        ];
        return charts.OfType<Chart>();
    }

    private static List<Trial> FromTrials(PerfResult result) =>
        [
            .. result
                .Data.Runs.SelectMany(run => run.Trials ?? [])
                .GroupBy(trial => trial.Level)
                .Select(tries => tries.Last())
                .OrderBy(trial => trial.Level),
        ];

    // Only the way up, since on the way down the target is still working off its queue.
    private static List<Trial> FromTimeline(Run run, bool isRate)
    {
        double Level(TimeSlice slice) => (isRate ? slice.Wanted / slice.Seconds : slice.Users) ?? 0;

        var peak = run.Timeline.Select(Level).DefaultIfEmpty().Max();
        var rising = run
            .Timeline.Take(run.Timeline.ToList().FindLastIndex(slice => Level(slice) >= peak * 0.98) + 1)
            .Where(slice => Level(slice) > 0);
        return
        [
            .. from slices in rising.GroupBy(slice => Math.Round(Level(slice) / peak * Levels))
            orderby slices.Key
            let latency = Distribution.Merge(slices.Select(slice => slice.Latency))
            select new Trial(
                slices.Average(Level),
                slices.Sum(slice => slice.Ok) / slices.Sum(slice => slice.Seconds),
                null,
                latency?.Percentile(50) / 1e6,
                latency?.Percentile(95) / 1e6,
                latency?.Percentile(99) / 1e6
            ),
        ];
    }
}
