using PerfOps.Monitoring.Target;
using PerfOps.Results;
using PerfOps.Text;
using static PerfOps.Text.NumberFormat;

namespace PerfOps.Reports.Model;

/// <summary>The tables of a result. Findings come worst first.</summary>
internal static class Tables
{
    private static readonly string[] Times = ["Min", "Mean", "p50", "p95", "p99", "Max"];

    public static Table Series(PerfResult result)
    {
        // Benchmarks range from nanoseconds to seconds, so each of their times has its own unit.
        var isFine = result.TotalSummary.IsBenchmark && result.Series.Any(row => (row.P50Ms ?? row.MeanMs) < 0.1);
        Func<double?, string> time = isFine ? Milliseconds : Number;
        TableRow Row(SeriesRow row, string suffix = "") =>
            new([
                row.Name + suffix,
                Count(row.Count),
                Count(row.Ok),
                Count(row.Failed),
                Count(row.Interrupted),
                Count(row.Dropped),
                Percent(row.ErrorPercent),
                Number(row.Rps),
                time(row.MinMs),
                time(row.MeanMs),
                time(row.P50Ms),
                time(row.P95Ms),
                time(row.P99Ms),
                time(row.MaxMs),
            ]);

        var rows = result
            .ListedSeries()
            .Where(series => series.IsTimed)
            .Select(series => Row(new SeriesRow(series)))
            .ToList();
        if (rows.Count > 1 && result.TotalSummary is { IsBenchmark: false, Kind: not SeriesKind.Message })
        {
            rows.Add(Row(result.Total) with { IsTotal = true });
        }

        rows.AddRange(result.Iterations.Select(row => Row(row, " (whole)")));

        Column[] columns =
        [
            new("Series"),
            .. Numbers("Count", "Ok", "Failed", "Interrupted", "Dropped", "Errors", "Rps"),
            .. Numbers([.. Times.Select(title => isFine ? title : $"{title} ms")]),
        ];
        var table = new Table("Series", columns, rows).WithoutBlank("Interrupted", "Dropped", "Min ms", "Mean ms");
        return result.TotalSummary.IsBenchmark ? table.WithoutBlank("Rps") : table;
    }

    public static Table Checks(PerfResult result) => Checks(result, result.WorstChecks());

    public static Table Checks(PerfResult result, IEnumerable<CheckRow> rows) =>
        new Table(
            "Checks",
            [
                new("Verdict", ColumnKind.Verdict),
                new("Series"),
                new("Rule"),
                .. Numbers("Actual"),
                new("Reason", ColumnKind.Note),
            ],
            [
                .. rows.Select(row => new TableRow(
                    [
                        row.Severity == Verdict.Warn ? "Fail (advisory)" : row.Verdict.ToString(),
                        row.Series,
                        row.Rule,
                        ActualOf(result, row),
                        row.Actual is null && row.Severity != Verdict.Pass ? row.Reason : "",
                    ],
                    row.Severity
                )),
            ]
        ).WithoutBlank("Reason");

    /// <summary>Whether a row says more than the others: it has changed, or it is a median or a cost.</summary>
    public static bool IsLeading(ComparisonRow row) =>
        row.Verdict != ComparisonVerdict.Unchanged || row.Metric is "p50" or ProcessorMeter.MetricName;

    /// <summary>The leading rows, each with its limit.</summary>
    public static Table Changes(PerfResult result)
    {
        var rows = result.WorstComparisons().Where(IsLeading).ToList();
        var table = Comparisons(rows).Keep(column => column.Kind != ColumnKind.Note);
        return new Table(
            "Changes",
            [.. table.Columns, .. Numbers("Limit")],
            [
                .. table.Rows.Zip(
                    rows,
                    (shown, row) => shown with { Cells = [.. shown.Cells, Percent(row.LimitPercent)] }
                ),
            ]
        );
    }

    public static Table Comparisons(PerfResult result) => Comparisons(result.WorstComparisons());

    public static Table Comparisons(IEnumerable<ComparisonRow> rows) =>
        new Table(
            "Against the baseline",
            [
                new("Verdict", ColumnKind.Verdict),
                new("Series"),
                new("Metric"),
                .. Numbers("Baseline", "Current", "Change", "90% interval"),
                new("Reason", ColumnKind.Note),
            ],
            [
                .. rows.Select(row => new TableRow(
                    [
                        VerdictOf(row),
                        row.Series,
                        MetricOf(row),
                        WithUnit(row.Baseline, row.Unit),
                        WithUnit(row.Current, row.Unit),
                        Change(row.ChangePercent),
                        row.LowPercent is null ? Unknown : $"{Change(row.LowPercent)} to {Change(row.HighPercent)}",
                        row.Severity == Verdict.Pass ? "" : row.Reason,
                    ],
                    ToneOf(row)
                )),
            ]
        ).WithoutBlank("90% interval", "Reason");

    /// <summary>A row for each cause, in the order in which they began.</summary>
    public static Table Errors(PerfResult result) =>
        new Table(
            "Errors",
            [new("Cause"), .. Numbers("Began", "Count"), new("First in"), new("Example", ColumnKind.Note)],
            [
                .. result.ErrorCauses.Select(error => new TableRow([
                    error.Cause,
                    Began(error.FirstSeconds),
                    Count(error.Count),
                    SeriesOf(error),
                    error.Example ?? "",
                ])),
            ]
        ).WithoutBlank("Began", "Example");

    /// <summary>Empty unless some cause has struck several series, which <see cref="Errors"/> adds up.</summary>
    public static Table ErrorsBySeries(PerfResult result) =>
        new Table(
            "Errors by series",
            [new("Series"), new("Cause"), .. Numbers("Began", "Count")],
            [
                .. (result.Errors.Count > result.ErrorCauses.Count ? result.Errors : []).Select(row => new TableRow([
                    row.Series,
                    row.Cause,
                    Began(row.FirstSeconds),
                    Count(row.Count),
                ])),
            ]
        ).WithoutBlank("Began");

    public static string SeriesOf(ErrorCause error) =>
        error.SeriesCount == 1 ? error.Series : $"{error.Series} and {Count(error.SeriesCount - 1)} more";

    public static Table Responses(PerfResult result)
    {
        var statuses = result.StatusCodes.ToLookup(row => row.Series, row => $"{row.Code} × {Count(row.Count)}");
        return new Table(
            "Responses",
            [new("Series"), new("Status codes"), .. Numbers("Bytes sent", "Bytes received")],
            [
                .. result
                    .ListedSeries()
                    .Select(series => new SeriesRow(series))
                    .Where(row => statuses.Contains(row.Name))
                    .Select(row => new TableRow([
                        row.Name,
                        string.Join(", ", statuses[row.Name]),
                        Count(row.BytesSent),
                        Count(row.BytesReceived),
                    ])),
            ]
        );
    }

    /// <summary>Empty for a single run, whose figures are those of the total.</summary>
    public static Table Runs(PerfResult result) => result.Runs.Count > 1 ? Runs(result, "Runs") : Table.Empty;

    public static Table Runs(PerfResult result, string title) =>
        new(
            title,
            [new("Run"), new("Status"), .. Numbers("Count", "Errors", "Rps", "p50 ms", "p95 ms", "p99 ms")],
            [
                .. result.Runs.Select(row => new TableRow([
                    Count(row.Number),
                    row.Status.ToString(),
                    Count(row.Count),
                    Percent(row.ErrorPercent),
                    Number(row.Rps),
                    Number(row.P50Ms),
                    Number(row.P95Ms),
                    Number(row.P99Ms),
                ])),
            ]
        );

    /// <summary>One row for each of several results.</summary>
    public static Table Overview(string title, IEnumerable<PerfResult> results) =>
        new Table(
            title,
            [
                new("Verdict", ColumnKind.Verdict),
                new("Name"),
                new("Started"),
                new("Commit"),
                .. Numbers("Count", "Errors", "Rps", "p50 ms", "p95 ms", "p99 ms"),
            ],
            [
                .. from result in results
                let total = result.Total
                select new TableRow(
                    [
                        ResultSummaryText.Headline(result),
                        result.Name,
                        ResultSummaryText.Time(result.StartedAt) ?? "",
                        CommitHash.Short(result.Data.Runs[0].Environment.Commit) ?? "",
                        Count(total.Count),
                        Percent(total.ErrorPercent),
                        Number(total.Rps),
                        Number(total.P50Ms),
                        Number(total.P95Ms),
                        Number(total.P99Ms),
                    ],
                    ResultSummaryText.Severity(result)
                ),
            ]
        ).WithoutBlank("Started", "Commit", "Rps");

    public static string VerdictOf(ComparisonRow row) =>
        row switch
        {
            { Verdict: ComparisonVerdict.Regressed, Advisory: true } => "Regressed (advisory)",
            _ when IsWithinNoise(row) => "Within noise",
            _ => row.Verdict.ToString(),
        };

    /// <summary>
    /// Whether it passed though its change is larger than the limit, which "Unchanged" would not explain.
    /// </summary>
    public static bool IsWithinNoise(ComparisonRow row) =>
        row is { Verdict: ComparisonVerdict.Unchanged, ChangePercent: { } change, LimitPercent: { } limit }
        && Math.Abs(change) > Math.Abs(limit);

    public static string MetricOf(ComparisonRow row) =>
        row switch
        {
            { Metric: "rps", Unit: Units.Percent } => "rps of wanted",
            { IsOfTypicalRun: true } => $"typical {row.Metric}",
            _ => row.Metric ?? Unknown,
        };

    /// <summary>The colour of a row. One that passed only for want of evidence is not shown as good.</summary>
    public static Verdict ToneOf(ComparisonRow row) => IsWithinNoise(row) ? Verdict.None : row.Severity;

    public static IEnumerable<Column> Numbers(params string[] titles) =>
        titles.Select(title => new Column(title, ColumnKind.Number));

    private static string Began(double? seconds) => seconds is { } known ? ErrorCause.Moment(known) : "";

    // A figure that is not the series' own says what sets it apart.
    private static string ActualOf(PerfResult result, CheckRow row)
    {
        var figure = WithUnit(row.Actual, row.Unit);
        if (row is { Metric: "capacity", Actual: not null } && result.CapacityAnswer is { IsAtLeast: true })
        {
            return $"at least {figure}";
        }

        var mayCountFailures = row is { Verdict: CheckVerdict.Fail, Metric: not null } && result.Errors.Count > 0;
        return
            mayCountFailures
            && MetricCatalog.Find(row.Metric!) is { Source: DistributionNames.Latency } metric
            && result.SummaryOf(row.Series)?.Value(metric) < row.Actual
            ? $"{figure} with failures"
            : figure;
    }
}
