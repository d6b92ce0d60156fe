using System.Globalization;
using PerfOps.Results;
using PerfOps.Text;
using static PerfOps.Reports.Model.Tables;
using static PerfOps.Text.NumberFormat;

namespace PerfOps.Reports.Model;

/// <summary>The tables that only some results have rows for.</summary>
internal static class DetailTables
{
    private const int MaxReplyLength = 500;

    public static Table Trials(PerfResult result) =>
        new Table(
            "Levels tried",
            [
                new("Verdict", ColumnKind.Verdict),
                .. Numbers("Level", "Rps", "Errors", "p50 ms", "p95 ms", "p99 ms"),
                new("Reason", ColumnKind.Note),
            ],
            [
                .. result
                    .Trials.OrderBy(row => row.Level)
                    .Select(row => new TableRow(
                        [
                            row.Held ? "Held" : "Broke",
                            Number(row.Level),
                            Number(row.Rps),
                            Percent(row.ErrorPercent),
                            Number(row.P50Ms),
                            Number(row.P95Ms),
                            Number(row.P99Ms),
                            row.Reason ?? "",
                        ],
                        row.Held ? Verdict.Pass : Verdict.Fail
                    )),
            ]
        ).WithoutBlank("Reason");

    public static Table Commits(PerfResult result) =>
        new(
            "Commits tried",
            [
                new("Verdict", ColumnKind.Verdict),
                new("Commit"),
                new("Against"),
                .. Numbers("Change"),
                new("Subject"),
                new("Reason", ColumnKind.Note),
            ],
            [
                .. result.Commits.Select(row => new TableRow(
                    [
                        row.Verdict.ToString(),
                        CommitHash.Short(row.Commit),
                        CommitHash.Short(row.Against),
                        Change(row.ChangePercent),
                        row.Subject,
                        row.Reason,
                    ],
                    row.Verdict switch
                    {
                        CommitVerdict.Good => Verdict.Pass,
                        CommitVerdict.Bad => Verdict.Fail,
                        _ => Verdict.None,
                    }
                )),
            ]
        );

    /// <summary>What scripts, servers and streams reported, and what was watched on the target.</summary>
    public static Table OwnMetrics(PerfResult result) =>
        new(
            "Other metrics",
            [new("Metric"), new("Of"), .. Numbers("Mean", "Max")],
            [
                .. from name in CustomMetrics.Names(result.TotalSummary)
                let mean = CustomMetrics.Find(name, result.TotalSummary)
                let max = CustomMetrics.Find(name + "_max", result.TotalSummary)
                where mean is not null && max is not null
                from series in mean.IsOfRun ? [result.TotalSummary] : result.Summaries
                where series.Value(mean) is not null && !(result.LatestWork is not null && WorkMetrics.IsCount(name))
                select new TableRow([
                    name,
                    mean.IsOfRun ? "the run" : series.Name,
                    WithUnit(series.Value(mean), mean.Unit),
                    WithUnit(series.Value(max), max.Unit),
                ]),
            ]
        );

    /// <summary>The failures come first, and then the slowest requests of all series.</summary>
    public static Table Samples(IEnumerable<SampleRow> samples) =>
        new Table(
            "First failures and slowest requests",
            [
                new("Series"),
                .. Numbers("Sent (UTC)", "Time", "Status"),
                new("Failure"),
                .. Numbers("Trace id"),
                new("Reply", ColumnKind.Note),
            ],
            [
                .. samples
                    .OrderBy(row => row.Failure is null)
                    .ThenByDescending(row => row.Failure is null ? row.DurationMs : 0)
                    .Select(row => new TableRow([
                        row.Series,
                        row.At.UtcDateTime.ToString("HH:mm:ss.fff", CultureInfo.InvariantCulture),
                        Milliseconds(row.DurationMs),
                        row.Status ?? "",
                        row.Failure ?? "",
                        row.TraceId ?? "",
                        Excerpts.Start(PageText.IfLongerThan(MaxReplyLength, row.ResponseBody ?? ""), MaxReplyLength),
                    ])),
            ]
        ).WithoutBlank("Status", "Failure", "Trace id", "Reply");

    /// <summary>Those with a problem come first.</summary>
    public static Table Hosts(PerfResult result) =>
        new Table(
            "Hosts",
            [
                new("Host"),
                new("Group", ColumnKind.Note),
                .. Numbers("Count", "Errors", "Rps", "p50 ms", "p99 ms"),
                new("Clock ahead by", ColumnKind.Note),
                new("Problem", ColumnKind.Note),
            ],
            [
                .. result
                    .Hosts.OrderBy(row => row.Problem is null)
                    .Select(row => new TableRow(
                        [
                            result.Runs.Count > 1 ? $"{row.Name}, run {row.Run}" : row.Name,
                            row.Group ?? "",
                            Count(row.Count),
                            Percent(row.ErrorPercent),
                            Number(row.Rps),
                            Number(row.P50Ms),
                            Number(row.P99Ms),
                            row.ClockOffsetMs is null
                                ? ""
                                : $"{Number(row.ClockOffsetMs)} ± {Number(row.ClockUncertaintyMs)} ms",
                            row.Problem ?? "",
                        ],
                        row.Problem is null ? Verdict.None : Verdict.Fail
                    )),
            ]
        ).WithoutBlank("Group", "Clock ahead by", "Problem");

    public static Table Phases(PerfResult result) =>
        new Table(
            "Where the time goes (medians; the first three for new connections only)",
            [new("Series"), .. Numbers("DNS ms", "Connect ms", "TLS ms", "First byte ms", "Download ms")],
            [
                .. from series in result.Summaries
                where DistributionNames.Phases.Any(phase => series.Distribution(phase) is not null)
                select new TableRow([
                    series.Name,
                    .. DistributionNames.Phases.Select(phase =>
                        Number(series.Distribution(phase)?.Percentile(50) / 1e6)
                    ),
                ]),
            ]
        ).WithoutBlank("DNS ms", "TLS ms");
}
