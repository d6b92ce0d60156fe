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
    private const int MaxResourcesOfTrial = 2;

    /// <summary>Every try of every level, with the watched resources that came nearest to running out.</summary>
    public static Table Trials(PerfResult result)
    {
        var trials = result.Data.Runs.SelectMany(run => run.Trials ?? []).OrderBy(trial => trial.Level).ToList();
        var resources = WatchedIn(trials).Take(MaxResourcesOfTrial).ToList();
        return new Table(
            "Levels tried",
            [
                new("Verdict", ColumnKind.Verdict),
                .. Numbers(["Level", "Rps", "Errors", "p50 ms", "p95 ms", "p99 ms", .. resources]),
                new("Reason", ColumnKind.Note),
            ],
            [
                .. trials.Select(trial => new TableRow(
                    [
                        trial.Objection is null ? "Held" : "Broke",
                        Number(trial.Level),
                        Number(trial.Rps),
                        Percent(trial.ErrorPercent),
                        Number(trial.P50Ms),
                        Number(trial.P95Ms),
                        Number(trial.P99Ms),
                        .. resources
                            .Select(name => trial.Resources?.FirstOrDefault(figure => figure.Name == name))
                            .Select(figure => WithUnit(figure?.Value, figure?.Unit)),
                        trial.Objection ?? "",
                    ],
                    trial.Objection is null ? Verdict.Pass : Verdict.Fail
                )),
            ]
        ).WithoutBlank("Reason");
    }

    /// <summary>The names of the resources that a search watched, with the fullest share first.</summary>
    public static IEnumerable<string> WatchedIn(IEnumerable<Trial> trials) =>
        trials
            .SelectMany(trial => trial.Resources ?? [])
            .OrderByDescending(figure => figure.Unit == Units.Percent ? figure.Value : -1)
            .Select(figure => figure.Name)
            .Distinct();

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
                .. from listed in new[] { result.ListedSeries().ToList() }
                from name in CustomMetrics.Names(result.TotalSummary)
                let mean = CustomMetrics.Find(name, result.TotalSummary)
                let max = CustomMetrics.Find(name + "_max", result.TotalSummary)
                where mean is not null && max is not null
                from series in mean.IsOfRun ? [result.TotalSummary] : listed
                where series.Value(mean) is not null && !(result.LatestWork is not null && WorkMetrics.IsCount(name))
                select new TableRow([
                    name,
                    mean.IsOfRun ? "the run" : series.Name,
                    WithUnit(series.Value(mean), mean.Unit),
                    WithUnit(series.Value(max), max.Unit),
                ]),
            ]
        );

    /// <summary>
    /// The first failure of each cause comes first, then the other failures, and then the slowest requests.
    /// </summary>
    public static Table Samples(PerfResult result) =>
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
                .. FirstFailures(result)
                    .Union(result.Samples.Where(row => row.Failure is not null).OrderBy(EndOf))
                    .Union(result.Samples.OrderByDescending(row => row.DurationMs))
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

    /// <summary>The sample of the first failure of each cause, in the order of the causes.</summary>
    public static IEnumerable<SampleRow> FirstFailures(PerfResult result)
    {
        var samples = result.Samples.ToLookup(row => (row.Series, row.Failure));
        return result
            .ErrorCauses.Select(error => samples[(error.Series, error.Cause)].MinBy(EndOf))
            .OfType<SampleRow>();
    }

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
            "Where the time goes",
            [new("Series"), .. Numbers("DNS ms", "Connect ms", "TLS ms", "First byte ms", "Download ms")],
            [
                .. from series in result.ListedSeries()
                where DistributionNames.Phases.Any(phase => series.Distribution(phase) is not null)
                select new TableRow([
                    series.Name,
                    .. DistributionNames.Phases.Select(phase =>
                        Number(series.Distribution(phase)?.Percentile(50) / 1e6)
                    ),
                ]),
            ]
        ).WithoutBlank("DNS ms", "TLS ms");

    private static double EndOf(SampleRow row) =>
        ((double)row.At.UtcTicks / TimeSpan.TicksPerMillisecond) + row.DurationMs;
}
