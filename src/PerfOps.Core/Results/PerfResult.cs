namespace PerfOps.Results;

/// <summary>One or more independent runs, and what was found on judging them. Immutable.</summary>
public sealed class PerfResult
{
    private static readonly string[] ExtraMetrics =
    [
        "service_p50",
        "service_p95",
        "service_p99",
        "service_max",
        "lag_p50",
        "lag_p99",
        "lag_max",
        "failed_p50",
        "failed_p95",
        "failed_max",
        "size_mean",
        "size_max",
        "bytes_sent",
        "bytes_received",
        "redirects",
        .. MessageMetrics.All.Select(metric => metric.Name),
        .. DistributionNames.Phases.SelectMany(phase => new[] { phase + "_p50", phase + "_p95" }),
    ];

    private readonly VerdictCalculator judgement;

    internal PerfResult(ResultData data)
    {
        data = ResultSecrets.Mask(data);
        Data = data;
        var names = data.Runs.SelectMany(run => run.Series).Select(series => series.Name).Distinct();
        Summaries = [.. names.Select(name => SeriesSummary.Of(name, data.Runs))];
        var journeys = data.Runs.SelectMany(run => run.Journeys ?? []).Select(series => series.Name).Distinct();
        JourneySummaries = [.. journeys.Select(name => SeriesSummary.OfJourney(name, data.Runs))];
        TotalSummary = SeriesSummary.Total(data.Runs);
        judgement = new VerdictCalculator(data, Summaries, TotalSummary);
    }

    internal PerfResult(string name, IEnumerable<Run> runs, ProfileLimits? profile = null)
        : this(
            new ResultData
            {
                FormatVersion = ResultData.CurrentFormatVersion,
                Name = name,
                Profile = profile,
                Runs = [.. runs],
                Checks = [],
                Comparisons = [],
                Warnings = [],
            }
        )
    { }

    public string Name => Data.Name;

    public Verdict Verdict => judgement.Verdict;

    /// <summary>The verdict and its chief reason, in a sentence or two.</summary>
    public string Summary => Headlines.Summary;

    public RunStatus Status => AbortReason is null ? RunStatus.Completed : RunStatus.Aborted;

    public string? AbortReason => Data.Runs.Select(run => run.AbortReason).FirstOrDefault(text => text is not null);

    public string? Profile => Data.Profile?.Name;

    public DateTimeOffset? StartedAt => Data.Runs.Min(run => run.StartedAt);

    /// <summary>When it was pinned in a history; null if it never was.</summary>
    public DateTimeOffset? PinnedAt => Data.PinnedAt;

    public double? DurationSeconds => TotalSummary.Seconds;

    /// <summary>Iterations a second that the load asked for; null for unpaced users.</summary>
    public double? WantedRate => IterationRate(counts => counts.Wanted);

    /// <summary>Iterations a second that started.</summary>
    public double? AchievedRate => IterationRate(counts => counts.Started);

    public SeriesRow Total => new(TotalSummary);

    public IReadOnlyList<SeriesRow> Series => field ??= Rows(Summaries.Select(series => new SeriesRow(series)));

    /// <summary>Whole iterations of the scenarios that have several steps, without their think time.</summary>
    public IReadOnlyList<SeriesRow> Iterations =>
        field ??= Rows(JourneySummaries.Select(series => new SeriesRow(series)));

    /// <summary>Null unless it is a queue run.</summary>
    public MessageRow? Messages => MessageCounts.Sum(Data.Runs) is { } counts ? new(counts) : null;

    public IReadOnlyList<AnswerRow> Answers =>
        field ??= Rows(
            Data.Runs.SelectMany((run, index) => (run.Answers ?? []).Select(answer => new AnswerRow(index + 1, answer)))
        );

    /// <summary>
    /// The highest rate, or number of users, that held. Null unless capacity was searched for and found.
    /// </summary>
    public double? Capacity => TotalSummary.Value(AnswerMetrics.Capacity);

    public IReadOnlyList<TrialRow> Trials =>
        field ??= Rows(Data.Runs.SelectMany(run => run.Trials ?? []).Select(trial => new TrialRow(trial)));

    /// <summary>The hash of the commit that made the service slower; null unless a search confirmed one.</summary>
    public string? FirstBadCommit => Data.FirstBadCommit;

    public IReadOnlyList<CommitRow> Commits =>
        field ??= Rows((Data.Commits ?? []).Select(tried => new CommitRow(tried)));

    /// <summary>
    /// What the service did for a request, the costliest first in each series. Empty unless it was explained.
    /// </summary>
    public IReadOnlyList<WorkRow> Work =>
        field ??= Rows(
            from work in LatestWork ?? []
            from operation in work.Operations
            where operation.Calls is not null
            select new WorkRow(work, operation)
        );

    /// <summary>Why it is slower than its baseline, the largest cause first.</summary>
    public IReadOnlyList<CauseRow> Causes => field ??= Rows((Data.Causes ?? []).Select(cause => new CauseRow(cause)));

    public IReadOnlyList<ResourceRow> Resources =>
        field ??= Rows(
            from run in Data.Runs.Index()
            from resource in run.Item.Resources ?? []
            from point in resource.Points
            select new ResourceRow(run.Index + 1, resource, point)
        );

    public IReadOnlyList<CheckRow> Checks => field ??= Rows(Data.Checks);

    public IReadOnlyList<ComparisonRow> Comparisons => field ??= Rows(Data.Comparisons);

    /// <summary>Why the verdict is not Pass, worst first.</summary>
    public IReadOnlyList<FindingRow> Findings => field ??= Rows(judgement.Findings);

    /// <summary>What weakens these numbers, in plain words.</summary>
    public IReadOnlyList<string> Warnings =>
        field ??= Rows(
            Data.Runs.SelectMany(RunWarnings)
                .Concat(Data.Warnings)
                .Concat(Data.ComparisonWarnings ?? [])
                .Concat(judgement.Warnings)
                .Distinct()
        );

    public IReadOnlyList<ErrorRow> Errors => field ??= Rows(ErrorRow.In(Data.Runs).OrderByDescending(row => row.Count));

    /// <summary>
    /// The first failures of each cause and the slowest requests of each series, with the failures first.
    /// </summary>
    public IReadOnlyList<SampleRow> Samples =>
        field ??= Rows(
            Summaries
                .SelectMany(series => series.Samples.Select(sample => new SampleRow(series.Name, sample)))
                .OrderBy(row => row.Failure is null)
        );

    public IReadOnlyList<StatusRow> StatusCodes =>
        field ??= Rows(
            Summaries.SelectMany(series =>
                series
                    .StatusCodes.OrderBy(pair => pair.Key, StringComparer.Ordinal)
                    .Select(pair => new StatusRow(series.Name, pair.Key, pair.Value))
            )
        );

    public IReadOnlyList<MetricRow> Metrics =>
        field ??= Rows(
            from metric in ExtraMetrics
                .Concat(CustomMetrics.Names(TotalSummary).SelectMany(CustomMetrics.ListedFigures))
                .Distinct()
                .Select(FindMetric)
                .OfType<Metric>()
            from series in metric.IsOfRun ? [TotalSummary] : Summaries
            let value = series.Value(metric)
            where value is not null
            select new MetricRow(series.Name, metric, value.Value)
        );

    public IReadOnlyList<TimelineRow> Timeline =>
        field ??= Rows(
            Data.Runs.SelectMany((run, index) => run.Timeline.Select(slice => new TimelineRow(index + 1, slice)))
        );

    /// <summary>Empty unless the load came from several hosts, or from another one.</summary>
    public IReadOnlyList<HostRow> Hosts =>
        field ??= Rows(
            Data.Runs.SelectMany((run, index) => (run.Hosts ?? []).Select(host => new HostRow(index + 1, host)))
        );

    public IReadOnlyList<RunRow> Runs => field ??= Rows(Data.Runs.Select((run, index) => new RunRow(index + 1, run)));

    internal ResultData Data { get; }

    internal IReadOnlyList<SeriesSummary> Summaries { get; }

    internal IReadOnlyList<SeriesSummary> JourneySummaries { get; }

    internal SeriesSummary TotalSummary { get; }

    internal Headlines Headlines => field ??= new Headlines(this, judgement);

    internal IReadOnlyList<ErrorCause> ErrorCauses => field ??= ErrorCause.In(Errors);

    /// <summary>Null unless capacity was searched for, and some level held.</summary>
    internal Answer? CapacityAnswer =>
        AnswerMetrics.Worst(TotalSummary, AnswerMetrics.Capacity.Name, AnswerMetrics.Capacity.Direction);

    /// <summary>Whether it only warns, and a gate that takes no warning has failed it.</summary>
    internal bool FailsByStrict => Data.IsStrict == true && Verdict == Verdict.Warn;

    /// <summary>Whether the target was asked, and nothing succeeded.</summary>
    internal bool IsDown =>
        TotalSummary.Counts is { Ok: 0 } counts
        && (counts.Failed > 0 || Data.Runs.Any(run => run.TargetWasAbsent == true));

    /// <summary>Whether the target was down, or failed half of some series' requests.</summary>
    internal bool HadOutage => IsDown || Findings.Any(finding => finding.Harm.Kind == HarmKind.Outage);

    /// <summary>Whether errors are among its gravest findings, or may be why its run broke down.</summary>
    internal bool HasFailedOnErrors =>
        Errors.Count > 0
        && Findings
            .TakeWhile(finding => finding.Severity == Findings[0].Severity)
            .Any(finding => finding.Harm is { IsOfErrors: true } or { Kind: HarmKind.Breakdown });

    /// <summary>That of the latest run that was explained; null when none was.</summary>
    internal IReadOnlyList<SeriesWork>? LatestWork => Data.Runs.LastOrDefault(run => run.Work is not null)?.Work;

    /// <summary>Where the target was down, whether or not anything has judged the result.</summary>
    internal IEnumerable<FindingRow> Outages => new OutageFindings(Data, Summaries, TotalSummary).Find();

    /// <summary>The reason of a result that was saved while its test was still going.</summary>
    internal static string CheckpointReason => "This is a checkpoint: the process ended before the run did.";

    /// <summary>Whether its baseline was measured together with it.</summary>
    internal bool IsPaired => Data.BaselineId == ResultData.PairedId;

    /// <summary>The scenarios that ran, if its plan has others too.</summary>
    internal string? Only => Data.Runs is [{ Workload.Only: { } only }, ..] ? only : null;

    /// <summary>Whether a threshold lowered the load of any of its runs.</summary>
    internal bool HasBackedOff => Data.Runs.Any(run => run.BackOffs is not null);

    /// <summary>Whether a Raspberry Pi slowed itself down for long enough to move a percentile.</summary>
    internal bool WasThrottled => Data.Runs.Average(run => run.ThrottledPercent ?? 0) >= 3;

    /// <summary>Where to look next when a plan's steps have failed, or its set-up kept them from running.</summary>
    internal string? DebugAdvice
    {
        get
        {
            var isOfSteps = TotalSummary.Kind == SeriesKind.Request && Data.Runs[0].Workload is not null;
            var hasFailed = Total.Failed > 0 || (Status == RunStatus.Aborted && Total.Count == 0);
            return isOfSteps && hasFailed
                ? RepeatedLoginAdvice ?? "Debug-PerfScenario shows each request and reply of the plan."
                : null;
        }
    }

    // Debug-PerfScenario takes one iteration, so it cannot show what fails only in the second.
    private string? RepeatedLoginAdvice =>
        Data.Runs is [{ Iterations.MeanUsers: > 0 } run]
        && run.Series.FirstOrDefault(one => one is { Kind: SeriesKind.Request, Counts.Failed: > 0 }) is { } failing
        && failing.Counts!.Ok == run.Timeline.Max(slice => (double?)slice.Users)
            ? $"'{failing.Name}' succeeded as often as there were users. A user keeps its cookies from one iteration "
                + "to the next, so a login belongs in UserSetup. Debug-PerfScenario shows the first iteration."
            : null;

    public override string ToString() => $"{Name}: {Verdict}";

    /// <summary>A copy with more findings. A check that the result already holds is not repeated.</summary>
    internal PerfResult With(
        IEnumerable<CheckRow> checks,
        IEnumerable<ComparisonRow>? comparisons = null,
        IEnumerable<string>? warnings = null
    ) =>
        new(
            Data with
            {
                Checks = [.. Data.Checks.Concat(checks).DistinctBy(row => (row.Series, row.Rule, row.Severity))],
                Comparisons = [.. Data.Comparisons, .. comparisons ?? []],
                Warnings = [.. Data.Warnings.Union(warnings ?? [])],
                IsStrict = null,
            }
        );

    /// <summary>The result as a gate with -Strict ends on it. Judging it further forgets that.</summary>
    internal PerfResult Strictly() => Verdict == Verdict.Warn ? new(Data with { IsStrict = true }) : this;

    internal PerfResult WithComparisonWarnings(IEnumerable<string> warnings)
    {
        var all = (Data.ComparisonWarnings ?? []).Union(warnings).ToList();
        return all.Count == 0 ? this : new PerfResult(Data with { ComparisonWarnings = all });
    }

    /// <summary>The series, the journey or the total of that name.</summary>
    internal SeriesSummary? SummaryOf(string name) =>
        Summaries.Concat(JourneySummaries).Append(TotalSummary).FirstOrDefault(series => series.Name == name);

    internal Metric? FindMetric(string name) =>
        MetricCatalog.IsReserved(name)
            ? MetricCatalog.Find(name)
            : CustomMetrics.Find(name, TotalSummary) ?? MetricCatalog.Find(name);

    internal PerfResult WithoutFindings() => new(Name, Data.Runs, Data.Profile);

    /// <summary>Whether a rule already says how many errors this series may have.</summary>
    internal bool HasErrorRule(string series) => judgement.HasErrorRule(series);

    private static RowList<T> Rows<T>(IEnumerable<T> rows) => new(rows);

    private IEnumerable<string> RunWarnings(Run run, int index) =>
        Data.Runs.Count == 1 ? run.Warnings : run.Warnings.Select(warning => $"Run {index + 1}: {warning}");

    private double? IterationRate(Func<IterationCounts, long?> read)
    {
        double? iterations = 0;
        double? seconds = 0;
        foreach (var counts in Data.Runs.Select(run => run.Iterations))
        {
            iterations += counts is null ? null : read(counts);
            seconds += counts?.Seconds;
        }

        // A run that was aborted in its first moments had no rate to speak of.
        return seconds > (Status == RunStatus.Aborted ? 1 : 0) ? iterations / seconds : null;
    }
}
