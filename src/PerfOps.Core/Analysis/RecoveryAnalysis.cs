using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Analysis;

/// <summary>Finds when a target is back to how it answered before it was pushed.</summary>
internal static class RecoveryAnalysis
{
    private const int HealthySlices = 3;
    private const double AllowanceMs = 50;

    /// <param name="calm">Slices from before the load rose.</param>
    /// <param name="after">Slices from the moment that the load fell back, which is <paramref name="fellAt"/>.</param>
    public static Answer Time(IReadOnlyList<TimeSlice> calm, IReadOnlyList<TimeSlice> after, double fellAt)
    {
        // A slice's median against the calm p95: at a light load, a slice's own tail is one request.
        var usual = Distribution.Merge(calm.Select(slice => slice.Latency))?.Percentile(95) / 1e6 ?? 0;
        var slowest = Math.Max(2 * usual, usual + AllowanceMs);
        var mostErrors = Math.Max(
            VerdictCalculator.DefaultMaxErrorPercent,
            3 * TimelineQueries.ErrorPercent(calm) ?? 0
        );
        var healthy = TimelineQueries.FirstLasting(after, HealthySlices, slice =>
            TimelineQueries.ErrorPercent(slice) is { } errors
                ? errors <= mostErrors && slice.Milliseconds(50) <= slowest
                : null
        );

        var metric = AnswerMetrics.RecoveryTime;
        var seconds = Math.Max(0, (healthy?.Start ?? (after.Count > 0 ? after[^1].End() : fellAt)) - fellAt);

        if (healthy is null)
        {
            return new Answer(
                metric.Name,
                metric.Unit,
                $"It had not recovered {NumberFormat.Number(seconds)} s after the load fell back.",
                Low: seconds * 1000
            );
        }

        return new Answer(
            metric.Name,
            metric.Unit,
            seconds == 0
                ? "It was healthy as soon as the load fell back."
                : $"It recovered {NumberFormat.Number(seconds)} s after the load fell back.",
            seconds * 1000
        );
    }

    public static Answer Whether(Answer time) =>
        new(
            AnswerMetrics.Recovered.Name,
            Units.Count,
            time.Value is null ? "It did not recover." : "It recovered.",
            time.Value is null ? 0 : 1
        );
}
