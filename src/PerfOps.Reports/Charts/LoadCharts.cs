using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Charts;

/// <summary>
/// Latency, errors, resources and throughput against the load, for a search for capacity or a stress test.
/// </summary>
internal static class LoadCharts
{
    private const int Levels = 30;
    private const int MaxResources = 6;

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
        var marks = MarksOf(result, answer, points);
        ChartLine Line(string label, string style, Func<Trial, double?> read) =>
            new(label, style, [.. points.Select(point => (point.Level, read(point)))]) { HasDots = true };

        // A rule judges each series by itself, so its own figure is drawn against its limit, and not the total's.
        IEnumerable<ChartLine> RuleLines(string unit, string[] styles) =>
            from rule in points
                .SelectMany(point => point.Rules ?? [])
                .Where(rule => rule.Unit == unit)
                .DistinctBy(rule => (rule.Name, rule.Limit))
                .Zip(styles)
            let label = result.Summaries.Count > 1 ? $"worst {rule.First.Name}" : rule.First.Name
            from line in new[]
            {
                Line(
                    label,
                    rule.Second,
                    point =>
                        point
                            .Rules?.FirstOrDefault(own => (own.Name, own.Limit) == (rule.First.Name, rule.First.Limit))
                            ?.Value
                ),
                ChartLine.OfLimit(rule.First.Name, rule.First.Limit ?? 0, unit, load),
            }
            select line;

        List<ChartLine> latency = [.. RuleLines(Units.Milliseconds, ["second", "fourth dashed"])];
        if (latency.Count == 0)
        {
            latency = [Line("p99", "fourth dashed", point => point.P99Ms), Line("p95", "second", point => point.P95Ms)];
        }

        if (!latency.Exists(line => line.Label == "p50"))
        {
            latency.Add(Line("p50", "first", point => point.P50Ms));
        }

        var errors = RuleLines(Units.Percent, ["alarm"])
            .DefaultIfEmpty(Line("errors", "alarm", point => point.ErrorPercent));
        Chart?[] charts =
        [
            LineChart.Draw("Latency against load", load, Units.Milliseconds, latency, marks),
            points.Exists(point => point.ErrorPercent > 0)
                ? LineChart.Draw("Errors against load", load, Units.Percent, errors, marks)
                : null,
            .. from name in DetailTables.WatchedIn(points).Take(MaxResources)
            select LineChart.Draw(
                $"Target's {name} against load",
                load,
                points.Select(point => ResourceOf(point, name)).OfType<TrialFigure>().First().Unit,
                [Line(name, "third", point => ResourceOf(point, name)?.Value)],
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

    private static List<ChartMark> MarksOf(PerfResult result, AnswerRow? answer, List<Trial> points)
    {
        var verb = result.CapacityAnswer switch
        {
            null => "p99 broke at",
            { IsAtLeast: true } => "holds at least",
            _ => "holds",
        };
        var broken = points.Where(point => point.Objection is not null).Select(point => point.Level).Distinct();
        List<ChartMark> marks = [.. broken.Select(level => new ChartMark(level, "broke", "outage"))];
        return answer?.Value is { } value ? [.. marks, new(value, $"{verb} {NumberFormat.Number(value)}")] : marks;
    }

    private static TrialFigure? ResourceOf(Trial trial, string name) =>
        trial.Resources?.FirstOrDefault(figure => figure.Name == name);

    private static List<Trial> FromTrials(PerfResult result) =>
        [.. result.Data.Runs.SelectMany(run => run.Trials ?? []).OrderBy(trial => trial.Level)];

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
