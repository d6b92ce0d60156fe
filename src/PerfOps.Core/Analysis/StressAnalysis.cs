using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Analysis;

/// <summary>At which load the target first broke, and whether it came back.</summary>
internal static class StressAnalysis
{
    private const int BrokenSlices = 2;

    public static List<Answer> Breaks(Run run, LoadShape load, BreakingPoint limits)
    {
        var slow = TimelineQueries.FirstLasting(run.Timeline, BrokenSlices, slice =>
            TimelineQueries.ErrorPercent(slice) is null ? null : slice.Milliseconds(99) > limits.P99.TotalMilliseconds
        );
        var failing = TimelineQueries.FirstLasting(run.Timeline, BrokenSlices, slice =>
            TimelineQueries.ErrorPercent(slice) is { } errors ? errors > limits.ErrorPercent : null
        );

        // A slow request is filed where it ended. The load that made it slow is the one when it was sent.
        var slowAt = slow?.Middle() - (slow?.Milliseconds(99) / 1000);

        // Latency is not vouched for at a load under which nothing succeeded.
        var lastAnswered = run.Timeline.LastOrDefault(slice => slice.Latency is not null)?.End() ?? 0;
        return
        [
            Break(AnswerMetrics.LatencyBreak, "p99", Durations.Format(limits.P99), slowAt, lastAnswered),
            Break(
                AnswerMetrics.ErrorBreak,
                "Errors",
                NumberFormat.Percent(limits.ErrorPercent),
                failing?.Middle(),
                double.MaxValue
            ),
        ];

        Answer Break(Metric metric, string subject, string limit, double? second, double until)
        {
            var unit = load.Model == LoadModel.Open ? Units.PerSecond : "users";
            var level = HighestUntil(load, Math.Min(second ?? until, run.Iterations!.Seconds));
            level = load.Model == LoadModel.Open ? Math.Round(level, 1) : Math.Ceiling(level);

            if (second is null)
            {
                return new Answer(
                    metric.Name,
                    unit,
                    $"{subject} stayed within {limit} up to {load.DescribeLevel(level)}.",
                    Low: level
                );
            }

            return new Answer(
                metric.Name,
                unit,
                $"{subject} first went over {limit} at {load.DescribeLevel(level)}.",
                level
            );
        }
    }

    /// <summary>The first tenth of the run, when the load was lightest.</summary>
    public static List<TimeSlice> Calm(Run run) => [.. run.Timeline.Take(Math.Max(1, run.Timeline.Count / 10))];

    private static double HighestUntil(LoadShape load, double second)
    {
        var moment = TimeSpan.FromSeconds(Math.Max(0, second));
        return load
            .Stages.Take(load.StageAt(moment))
            .Select(stage => Math.Max(stage.From, stage.To))
            .Append(load.LevelAt(moment))
            .Max();
    }
}
