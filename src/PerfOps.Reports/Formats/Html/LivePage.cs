using PerfOps.Monitoring.Live;
using PerfOps.Reports.Charts;
using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;
using static PerfOps.Text.NumberFormat;

namespace PerfOps.Reports.Formats.Html;

/// <summary>
/// The page that follows a run: a frame that loads once, and the content that it fetches again and again.
/// </summary>
internal static class LivePage
{
    private const int MaxSamples = 15;
    private const int MaxRows = 50;
    private const int MaxBreaches = 3;
    private const double RecentSeconds = 5;

    public static string Script { get; } = HtmlReport.Script + Markup.Styles("live.js");

    public static string Frame(string content) =>
        new Markup()
            .Add(
                $"""
                <!DOCTYPE html>
                <html lang="en">
                <head>
                <meta charset="utf-8">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <title>PerfOps</title>
                <style>{Markup.Styles("chart.css")}{Markup.Styles("report.css")}</style>
                </head>
                <body>
                <p id="lost" role="alert" hidden>PerfOps does not answer: the run has ended, or the connection is lost. These are the last figures that it sent, and the page keeps trying.</p>
                <main>{Markup.Trusted(content)}</main>
                <script>{Markup.Trusted(Script)}</script>
                </body></html>
                """
            )
            .ToString();

    /// <param name="soFar">Null until the measured load has started.</param>
    /// <param name="finished">The runs or levels that have ended; null when there are none.</param>
    public static string Running(string name, RunProgress progress, LiveVerdict? soFar, PerfResult? finished)
    {
        var left = progress.Left is { } time ? $" · {Durations.Format(time)} left" : "";
        var breaches = soFar?.Breaches ?? [];
        var waiting = Distribution.Merge(progress.Waiting?.Values ?? []);
        string?[] lines =
        [
            waiting is null ? null : DescribeWaiting(progress.Waiting!, waiting),
            .. breaches.Take(MaxBreaches),
            breaches.Count > MaxBreaches ? $"And {Count(breaches.Count - MaxBreaches)} more series." : null,
            progress + left,
        ];
        var severity =
            breaches.Count > 0 ? Verdict.Fail
            : waiting is null ? Verdict.None
            : Verdict.Warn;
        var page = new Page(prefix: "");
        page.Body.Add($"{Page.Header(severity, "Running", name, [.. lines.OfType<string>()])}");
        if (soFar is not null)
        {
            page.Body.Add($"{RecentTiles(soFar.Result, waiting)}");
            var hint = waiting is null
                ? null
                : "A waiting request counts at its age. A rule is at risk if it would break when those fail.";
            page.AddTable(RulesOf(soFar), MaxRows, hint);
            page.AddTable(Tables.Errors(soFar.Result), MaxRows);
        }

        if (finished is not null)
        {
            page.AddTable(DetailTables.Trials(finished), MaxRows);
            page.AddTable(finished.Trials.Count > 0 ? Table.Empty : Tables.Runs(finished, "Finished runs"), MaxRows);
        }

        if (soFar?.Result is { } result)
        {
            page.AddCharts("Timeline", TimelineCharts.Of(result), "A request belongs to the moment at which it ended.");
            page.AddTable(Tables.Series(result), MaxRows, "From the start of this run.");
            page.AddTable(DetailTables.Samples(result), MaxSamples);
            page.AddTable(DetailTables.OwnMetrics(result), MaxRows);
            page.AddTable(DetailTables.Hosts(result), MaxRows);
        }

        return page.Body.ToString();
    }

    /// <summary>The verdict, with all that the HTML report shows.</summary>
    public static string Final(PerfResult result) =>
        $"<div data-final>{HtmlReport.Content(new Report([result]))}</div>";

    /// <summary>The end of a test that has no result.</summary>
    public static string Ended(string name) =>
        $"<div data-final>{Page.Header(Verdict.Fail, "Ended", name, ["The test ended without a result. Its console says why."])}</div>";

    private static string Age(Distribution ages) => Durations.Format(TimeSpan.FromSeconds(Math.Floor(ages.Max / 1e9)));

    private static string DescribeWaiting(IReadOnlyDictionary<string, Distribution> bySeries, Distribution all) =>
        $"{Plural(all.Count, "request")} {(all.Count == 1 ? "has" : "have")} waited for over a second. "
        + $"The oldest, of {bySeries.MaxBy(series => series.Value.Max).Key}, has waited for {Age(all)}.";

    private static Table RulesOf(LiveVerdict soFar)
    {
        var checks = Tables.Checks(soFar.Result, soFar.Checks.Select(check => check.Row));
        return new Table(
            "Rules so far",
            checks.Columns,
            [
                .. checks.Rows.Zip(
                    soFar.Checks,
                    (row, check) =>
                        check.State switch
                        {
                            LiveRuleState.Pending => Restated(row, "At the end", Verdict.None),
                            LiveRuleState.AtRisk => Restated(row, "At risk", Verdict.Warn),
                            LiveRuleState.BreachedByWaiting => Restated(row, "Fail, with those waiting", Verdict.Fail),
                            _ => row,
                        }
                ),
            ]
        ).Keep(column => column.Kind != ColumnKind.Note);
    }

    private static TableRow Restated(TableRow row, string verdict, Verdict severity) =>
        new([verdict, .. row.Cells.Skip(1)], severity);

    // Rounds of a comparison have no timeline, and so show all that they have.
    private static Markup RecentTiles(PerfResult result, Distribution? waiting)
    {
        var timeline = result.Data.Runs[0].Timeline;
        if (timeline.Count == 0)
        {
            return Tiles.Of(result);
        }

        var end = timeline[^1].Start + timeline[^1].Seconds;
        var slices = timeline.Where(slice => slice.Start + slice.Seconds > end - RecentSeconds + 0.5).ToList();
        var recent = RunMerger.Sum(slices, slices[0].Start, slices.Sum(slice => slice.Seconds));
        string At(double rank) => recent.Latency is { } latency ? Milliseconds(latency.Percentile(rank) / 1e6) : "none";

        return Tiles.Draw(
            [
                ("Throughput", WithUnit(recent.Ok / recent.Seconds, Units.PerSecond)),
                ("Errors", Count(recent.Failed + recent.Dropped)),
                ("p50", At(50)),
                ("p95", At(95)),
                ("Waiting over 1s", Count(waiting?.Count ?? 0)),
                ("Oldest", waiting is null ? "none" : Age(waiting)),
            ],
            $"The last {Durations.Format(TimeSpan.FromSeconds(Math.Max(1, Math.Round(recent.Seconds))))}"
        );
    }
}
