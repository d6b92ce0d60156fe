using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Statistics;
using PerfOps.Text;

namespace PerfOps.Analysis;

/// <summary>How latency, errors and the target's memory move per hour while the load stays the same.</summary>
internal static class SoakAnalysis
{
    private const double NoticeableGrowth = 0.1;

    public static Run AddTo(Run run, LoadShape load)
    {
        var steady = load.Stages.Index().MaxBy(stage => stage.Item.Duration);
        var from = load.StartOf(steady.Index).TotalSeconds;
        var to = Math.Min(from + steady.Item.Seconds, run.Iterations!.Seconds);
        var slices = run.Timeline.Where(slice => slice.Middle() > from && slice.Middle() < to).ToList();
        var memory = run.Resources?.FirstOrDefault(resource =>
            resource.Unit == Units.Bytes && resource.Name.EndsWith("memory", StringComparison.Ordinal)
        );

        (Metric Metric, string Subject, IEnumerable<(double Second, double? Value)> Points)[] subjects =
        [
            (AnswerMetrics.LatencyDrift, "p95", slices.Select(slice => (slice.Middle(), slice.Milliseconds(95)))),
            (
                AnswerMetrics.ErrorDrift,
                "The error rate",
                slices.Select(slice => (slice.Middle(), TimelineQueries.ErrorPercent(slice)))
            ),
            (
                AnswerMetrics.MemoryDrift,
                "The target's memory",
                (memory?.Points ?? []).Select(point => (point.Seconds, (double?)point.Value / (1 << 20)))
            ),
        ];
        foreach (var (metric, subject, points) in subjects)
        {
            var inHours = points
                .Where(point => point.Value is not null && point.Second > from && point.Second < to)
                .Select(point => (point.Second / 3600, point.Value!.Value));
            if (Trend.Of([.. inHours]) is not { } trend)
            {
                continue;
            }

            var shows =
                trend.Low > 0 ? "rises"
                : trend.High < 0 ? "falls"
                : "shows no clear drift";
            var text =
                $"{subject} {shows}: {NumberFormat.WithUnit(trend.Slope, metric.Unit)} (95% interval "
                    + $"{NumberFormat.Number(trend.Low)} to {NumberFormat.Number(trend.High)}).";
            var isWorrying = trend.Low * (to - from) / 3600 > trend.Mean * NoticeableGrowth;
            run = run with
            {
                Answers =
                [
                    .. run.Answers ?? [],
                    new Answer(metric.Name, metric.Unit, text, trend.Slope, trend.Low, trend.High),
                ],
                Warnings = isWorrying ? [.. run.Warnings, text] : run.Warnings,
            };
        }

        return run;
    }
}
