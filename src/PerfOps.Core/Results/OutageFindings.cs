namespace PerfOps.Results;

/// <summary>
/// Finds where the target was down: a series in which half the requests failed, or users who hung. Each run is looked
/// at by itself too, so that merging it with good ones hides nothing.
/// </summary>
internal sealed class OutageFindings(ResultData data, IReadOnlyList<SeriesSummary> allSeries, SeriesSummary total)
{
    public const double DownPercent = 50;

    private const double HungPercent = 25;
    private const int MinObservedFailures = 10;

    // A failure hung if it took this many times the usual time of its series, and was long enough to be felt.
    private const double HungFactor = 5;
    private const double MinHangNanoseconds = 100e6;

    // A series with no success has no usual time, and a refusal that takes a few hundred milliseconds is no hang.
    private const double AssumedUsualNanoseconds = 200e6;

    private const double StallFactor = 10;
    private const double MinStallSeconds = 2;

    public IEnumerable<FindingRow> Find()
    {
        if (WasMeantToBreak())
        {
            return [];
        }

        // A queue's later series count lost messages, which have a finding and a rule of their own.
        var requests = allSeries
            .Where(series => series.Kind != SeriesKind.Group && !series.IsLaterStage)
            .Where(series => series.Kind != SeriesKind.Route || IsDownForRealClients(series));
        var hangs = data.Runs.Where(run => Requests(run).Any()).Select(run => Hang(run) ?? Stall(run));
        return requests.Select(Down).Concat(hangs).OfType<FindingRow>();
    }

    // Real clients ask for pages that do not exist and give wrong passwords, and a rare route may have one request.
    private static bool IsDownForRealClients(SeriesSummary series) =>
        series.Counts is { Failed: >= MinObservedFailures }
        && series.Value(MetricCatalog.Errors) - (series.Value(MetricCatalog.Find("status_4xx")!) ?? 0) >= DownPercent;

    private static IEnumerable<SeriesData> Requests(Run run) =>
        run.Series.Where(series => series.Kind == SeriesKind.Request);

    private static double? UserSeconds(Run run) =>
        run.Iterations is { MeanUsers: > 0, Seconds: > 0 } counts ? counts.MeanUsers * counts.Seconds : null;

    // A plan that merely ramps up is taken for a stress test too, but excuses only a target that held at first.
    private static bool BrokeUnderLoad(Run run) =>
        run.Answers?.Any(answer => answer.Name == AnswerMetrics.ErrorBreak.Name) == true
        && run.Timeline.FirstOrDefault(slice => slice.Ok + slice.Failed > 0) is { } first
        && first.Ok > first.Failed;

    private bool WasMeantToBreak() =>
        data.Profile?.Name == "Stress"
        || data.Runs.All(run => run.IsStressTest == true || run.Trials is not null || BrokeUnderLoad(run));

    private FindingRow? Down(SeriesSummary series)
    {
        var rate = series.Value(MetricCatalog.Errors);
        var isOfOneRun = !(rate >= DownPercent) && series.Runs.Count > 1;
        if (isOfOneRun)
        {
            rate = series.Runs.Max(run => series.Within(run).Value(MetricCatalog.Errors));
        }

        if (rate is not (>= DownPercent and var percent) || IsJudgedOnErrors(series.Name, percent))
        {
            return null;
        }

        var cause = series.Errors.MaxBy(error => error.Count)?.Cause;
        return new(Verdict.Fail, new ResultReason.Outage(series.Name, percent, isOfOneRun, cause), series.Name);
    }

    // Either the user has allowed so many errors, or another finding already fails the series for them.
    private bool IsJudgedOnErrors(string series, double percent)
    {
        var rules = data.Checks.Where(check => check.LimitsErrors && check.Severity != Verdict.Warn).ToList();
        var totalRules = rules.FindAll(check => check.Series == SeriesSummary.TotalName);
        return rules.Exists(check => check.Series == series)
            || totalRules.Exists(check => check.AllowedErrorPercent >= percent)
            || (totalRules.Count > 0 && total.Value(MetricCatalog.Errors) >= percent)
            || data.Comparisons.Any(row =>
                row.Series == series
                && row.Metric == MetricCatalog.Errors.Name
                && row.Current >= percent
                && row.Severity != Verdict.Warn
            );
    }

    // A user who waits sends nothing, so a hang that fills most of a run shows as a handful of errors among thousands
    // of successes. The share of the users' time says what the share of requests does in the open model.
    private FindingRow? Hang(Run run)
    {
        if (UserSeconds(run) is not { } userSeconds)
        {
            return null;
        }

        var runSeconds = run.Iterations!.Seconds;
        var waits = Requests(run).Select(series => (series.Name, Seconds: HungSeconds(series, runSeconds))).ToList();
        var percent = Math.Min(100, 100 * waits.Sum(wait => wait.Seconds) / userSeconds);
        var worst = waits.MaxBy(wait => wait.Seconds).Name;
        var isAllowed = data.Checks.Any(check =>
            (check.Series == worst || check.Series == SeriesSummary.TotalName) && check.AllowedErrorPercent >= percent
        );
        return percent < HungPercent || isAllowed ? null : new(Verdict.Fail, new ResultReason.Hang(percent), worst);
    }

    private static double HungSeconds(SeriesData series, double runSeconds)
    {
        var successes = series.Distributions?.GetValueOrDefault(DistributionNames.Latency);
        var usual = successes is { Count: > 0 } ? successes.Percentile(50) : AssumedUsualNanoseconds;
        var failures = series.Distributions?.GetValueOrDefault(DistributionNames.Failed)?.Buckets ?? [];
        return failures
            .Where(bucket => bucket.Value >= Math.Max(MinHangNanoseconds, HungFactor * usual))
            .Sum(bucket => Math.Min(runSeconds, bucket.Value / 1e9) * bucket.Count);
    }

    // A hang that ends before the timeout is one slow request for each user, which no percentile shows.
    private FindingRow? Stall(Run run)
    {
        if (UserSeconds(run) is null)
        {
            return null;
        }

        var halfTheRun = Math.Max(MinStallSeconds, run.Iterations!.Seconds / 2);
        var silence = MaxSilence(run);
        foreach (var series in Requests(run))
        {
            var hasMaxRule = data.Checks.Any(check =>
                check.Metric == "max" && (check.Series == series.Name || check.Series == SeriesSummary.TotalName)
            );
            if (
                !hasMaxRule
                && series.Distributions?.GetValueOrDefault(DistributionNames.Latency) is { } latency
                && latency.Max >= Math.Max(halfTheRun * 1e9, StallFactor * latency.Percentile(95))
                && silence + (2 * run.Timeline.Max(slice => (double?)slice.Seconds)) >= halfTheRun
                && silence > 0
            )
            {
                return new(Verdict.Fail, new ResultReason.Stall(latency.Max / 1e6), series.Name);
            }
        }

        return null;
    }

    // Only whole slices count, so the true silence is up to two slices longer.
    private static double MaxSilence(Run run)
    {
        double longest = 0;
        double present = 0;
        foreach (var slice in run.Timeline)
        {
            present = slice.Ok == 0 ? present + slice.Seconds : 0;
            longest = Math.Max(longest, present);
        }

        return longest;
    }
}
