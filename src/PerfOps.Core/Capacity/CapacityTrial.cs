using PerfOps.Results;
using PerfOps.Text;
using PerfOps.Thresholds;

namespace PerfOps.Capacity;

/// <summary>One level of a search for capacity, and whether it held.</summary>
internal sealed class CapacityTrial
{
    // Latency that grows by this share of the time that passes means that the target serves that much too little.
    private const double GrowingQueue = 0.03;
    private const double GrossFactor = 5;
    private const int MaxCauses = 3;

    /// <param name="isRate">Whether a queue can build up, which with users it cannot.</param>
    public CapacityTrial(double level, Run run, IReadOnlyList<string> rules, bool isRate)
    {
        Level = level;
        Run = run;
        var result = RuleEvaluator.ApplyLeniently(new PerfResult("", [run]), rules);
        var total = result.Total;
        var growth = isRate ? QueueGrowth(run) : 0;
        var breach = result.Findings.FirstOrDefault(finding => finding.Severity == Verdict.Fail);
        var reason =
            run.AbortReason
            ?? breach?.Text
            ?? (total.Dropped > 0 ? $"{NumberFormat.Plural(total.Dropped.Value, "arrival")} could not start." : null)
            ?? (
                growth > GrowingQueue
                    ? "The target fell behind: "
                        + $"latency grew by {NumberFormat.Milliseconds(growth * 1000)} every second."
                    : null
            );
        Objection = reason is null ? null : reason + ErrorsByCause(result);
        IsGross = growth > GrossFactor * GrowingQueue || total.ErrorPercent > 20;

        var shown = new SeriesRow(SeriesSummary.Output(run));
        Row = new Trial(level, shown.Rps, total.ErrorPercent, shown.P50Ms, shown.P95Ms, shown.P99Ms, Objection)
        {
            Rules = RuleFigures(result),
            Resources = run
                .Resources?.Select(one => new TrialFigure(one.Name, one.Unit, one.Values.Percentile(50)))
                .ToList(),
        };
    }

    public double Level { get; }

    public Run Run { get; }

    public string? Objection { get; }

    /// <summary>Whether it failed by so much that a second try could not say otherwise.</summary>
    public bool IsGross { get; }

    public Trial Row { get; }

    private static string ErrorsByCause(PerfResult result)
    {
        List<string> causes =
        [
            .. result
                .ErrorCauses.OrderByDescending(cause => cause.Count)
                .Select(cause => $"{cause.Cause.TrimEnd('.')} ({NumberFormat.Count(cause.Count)})"),
        ];
        return causes.Count == 0 ? "" : $" Requests failed with {Excerpts.List(causes, MaxCauses, text => text)}.";
    }

    private static List<TrialFigure> RuleFigures(PerfResult result) =>
        [
            .. from check in result.Checks
            where check is { Actual: not null, Metric: not null, Unit: Units.Milliseconds or Units.Percent }
            group check by (check.Metric, check.Limit) into alike
            let worst = alike.MaxBy(check => (check.Severity, check.Actual))!
            select new TrialFigure(worst.Metric!, worst.Unit!, worst.Actual!.Value, worst.Limit),
        ];

    // A short trial can end before a growing queue breaches a latency rule, so the growth itself counts.
    private static double QueueGrowth(Run run)
    {
        var seconds = run.Iterations!.Seconds;
        var slices = run.Timeline.Where(slice => slice.Start < seconds && slice.Latency is not null).ToList();
        return slices.Count < 2
            ? (run.Seconds / seconds) - 1 ?? 0
            : (slices[^1].Latency!.Percentile(50) - slices[0].Latency!.Percentile(50))
                / 1e9
                / (slices[^1].Start - slices[0].Start);
    }
}
