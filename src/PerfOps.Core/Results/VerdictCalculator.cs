using PerfOps.Text;
using static PerfOps.Results.ResultReason;

namespace PerfOps.Results;

/// <summary>Turns checks and comparisons, and the facts that no rule may overlook, into one verdict.</summary>
internal sealed class VerdictCalculator
{
    /// <summary>The error rate that is acceptable where nobody has said otherwise.</summary>
    public const double DefaultMaxErrorPercent = 1;

    private readonly ResultData data;
    private readonly HashSet<string> seriesWithErrorRule;

    public VerdictCalculator(ResultData data, IReadOnlyList<SeriesSummary> series, SeriesSummary total)
    {
        this.data = data;
        seriesWithErrorRule = [.. data.Checks.Where(check => check.LimitsErrors).Select(check => check.Series)];

        var isJudged = data.Checks.Count + data.Comparisons.Count > 0;
        List<FindingRow> warnings = isJudged ? [.. MissingBaseline(), .. UnlimitedErrors(series, total)] : [];
        Warnings = warnings.ConvertAll(warning => warning.Text);
        Findings =
        [
            .. (isJudged ? Collect(series, total, warnings) : Aborts())
                .Where(finding => finding.Severity != Verdict.Pass)
                .DistinctBy(finding => (finding.Severity, finding.Text))
                .OrderByDescending(finding => (finding.Severity, finding.Harm.Rank)),
        ];
        Verdict =
            !isJudged ? Verdict.None
            : Findings.Count == 0 ? Verdict.Pass
            : Findings[0].Severity;
    }

    public Verdict Verdict { get; }

    public IReadOnlyList<FindingRow> Findings { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>What there is to say of a result that has no findings.</summary>
    public string WithoutFindings => Verdict == Verdict.None ? "Nothing was judged." : string.Join(' ', DescribePass());

    public bool HasErrorRule(string series) =>
        seriesWithErrorRule.Contains(series)
        || (seriesWithErrorRule.Contains(SeriesSummary.TotalName) && !SeriesSummary.Of(series, data.Runs).IsLaterStage);

    private List<FindingRow> Collect(
        IReadOnlyList<SeriesSummary> series,
        SeriesSummary total,
        List<FindingRow> warnings
    ) =>
        [
            .. Breakdowns(series, total),
            .. data.Checks.Select(check => new FindingRow(check)),
            .. data.Comparisons.Select(row => new FindingRow(row)),
            .. warnings,
            .. Shortfalls(series, total),
            .. MissingMessages(total),
        ];

    // An abort explains why nothing succeeded, and that in turn is the outage of every series.
    private IEnumerable<FindingRow> Breakdowns(IReadOnlyList<SeriesSummary> series, SeriesSummary total)
    {
        if (Aborts().Any())
        {
            return Aborts();
        }

        return total.Value(MetricCatalog.Ok) == 0
            ? [new(Verdict.Fail, new NothingSucceeded(total.Errors.MaxBy(error => error.Count)?.Cause))]
            : new OutageFindings(data, series, total).Find();
    }

    private IEnumerable<FindingRow> Aborts() =>
        from run in data.Runs
        where run.AbortReason is not null
        select new FindingRow(Verdict.Fail, new Aborted(run.AbortReason!));

    private FindingRow[] MissingBaseline() =>
        data.MissingBaseline is { } absence ? [new(Verdict.Warn, new BaselineNotFound(absence))] : [];

    // The ways in which less load ran than the plan describes.
    private IEnumerable<FindingRow> Shortfalls(IReadOnlyList<SeriesSummary> series, SeriesSummary total)
    {
        var idle = series.Where(one => one is { Kind: SeriesKind.Request, Counts: { Count: 0, Dropped: 0 } });
        foreach (var one in data.Runs.Any(run => run.Shard is not null) ? [] : idle)
        {
            yield return new(Verdict.Warn, new NeverRan(), one.Name);
        }

        if (total.Value(MetricCatalog.Get("dropped")) is > 0 and var dropped)
        {
            yield return new(Verdict.Warn, new Dropped((long)dropped));
        }

        if (data.Runs.SelectMany(run => run.BackOffs ?? []).FirstOrDefault() is { } backOff)
        {
            yield return new(Verdict.Warn, new BackedOff(backOff.Rule));
        }

        if (data.Runs.Select(run => run.Shard).FirstOrDefault(shard => shard?.Count > 1) is { } part)
        {
            yield return new(Verdict.Warn, new UnmergedShard(part));
        }
    }

    private IEnumerable<FindingRow> MissingMessages(SeriesSummary total)
    {
        var lost = MessageMetrics.Lost;
        if (total.Value(lost) is > 0 and var count && !data.Checks.Any(check => check.Metric == lost.Name))
        {
            yield return new(Verdict.Fail, new MessagesLost((long)count));
        }

        if (MessageCounts.Sum(data.Runs) is { Backlog: > 0 and var waiting })
        {
            yield return new(Verdict.Warn, new MessagesWaiting(waiting));
        }
    }

    private IEnumerable<FindingRow> UnlimitedErrors(IReadOnlyList<SeriesSummary> series, SeriesSummary total) =>
        from one in IncidentalRoutes.FoldIntoTotal(series, total)
        let errors = one.Value(MetricCatalog.Errors) ?? 0
        where errors > DefaultMaxErrorPercent && one.Kind != SeriesKind.Group && !HasErrorRule(one.Name)
        where !data.Comparisons.Any(row => row.Series == one.Name && row.Metric == MetricCatalog.Errors.Name)
        where !IsJudgedOnServerErrors(one)
        select new FindingRow(Verdict.Warn, new UnlimitedErrors(errors), one.Name);

    // In an access log, a rule on 5xx statuses says that the clients' own mistakes do not count.
    private bool IsJudgedOnServerErrors(SeriesSummary series) =>
        series.Kind == SeriesKind.Route
        && data.Checks.Any(check =>
            check.Metric == "status_5xx" && (check.Series == series.Name || check.Series == SeriesSummary.TotalName)
        );

    // A pass says what it could not have seen, and which of the profile's limits gave way to the user's.
    private IEnumerable<string> DescribePass()
    {
        yield return $"Passed {WhatPassed()}.";

        var gains = data.Comparisons.Where(row => row.Verdict == ComparisonVerdict.Improved);
        if (data.BaselineId == ResultData.PairedId && gains.MinBy(row => row.Metric != "p50") is { } gain)
        {
            yield return gain.ToString();
        }

        var reaches = data.Comparisons.Where(row => row.ReachPercent is not null).ToList();
        var medians = reaches.FindAll(row => row.Metric == "p50");
        var widest = (medians.Count > 0 ? medians : reaches).MaxBy(row => Math.Abs(row.ReachPercent!.Value));
        if (widest is { ReachPercent: { } reach } && reach != widest.LimitPercent)
        {
            var size = NumberFormat.Percent(Math.Abs(reach));
            yield return $"These runs can show a change of {size} or more in {widest.Metric}.";
        }

        foreach (var check in data.Checks.Where(check => check.Replaces is not null).DistinctBy(check => check.Rule))
        {
            yield return $"'{check.Rule}' replaces {check.Replaces}.";
        }
    }

    private string WhatPassed()
    {
        var checks = NumberFormat.Plural(data.Checks.Count, "check");
        var comparisons = NumberFormat.Plural(data.Comparisons.Count, "comparison");

        if (data.Comparisons.Count == 0)
        {
            return checks;
        }

        return data.Checks.Count == 0 ? comparisons : $"{checks} and {comparisons}";
    }
}
