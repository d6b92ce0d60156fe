using PerfOps.Reports.Charts;
using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Html;

/// <summary>One page that needs no network, and reads without scripts.</summary>
internal sealed class HtmlReport : TextReportFormat
{
    private const int MaxReasons = 5;
    private const int MaxCauses = 20;
    private const int MaxInDetail = 12;
    private const int MaxEarlier = 30;
    private const int MaxSamples = 40;

    public override string Name => "Html";

    public override IReadOnlyList<string> Extensions => [".html", ".htm"];

    public override string Render(Report report)
    {
        var content = Content(report);
        var hasScript = report.WorstFirst.Take(MaxInDetail).Any(FlameGraph.IsIn);
        var scriptPolicy = Markup.Trusted(hasScript ? $"; script-src '{FlameGraph.ScriptHash}'" : "");
        var script = Markup.Trusted(hasScript ? $"<script>{FlameGraph.Script}</script>" : "");
        var page = new Markup().Add(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'{scriptPolicy}">
            <title>{ResultSummaryText.Headline(report.Worst)}: {report.Worst.Name}</title>
            <style>{Markup.Styles("chart.css")}{Markup.Styles("report.css")}</style>
            </head>
            <body><main>
            {content}</main>{script}</body></html>
            """
        );
        return page.ToString();
    }

    /// <summary>What stands between the page's main tags.</summary>
    public static Markup Content(Report report)
    {
        var page = new Markup();
        if (report.Results.Count > 1)
        {
            AddHeading(page, report.Worst, NumberFormat.Plural(report.Results.Count, "result"));
            page.Add($"<p>{report.Worst.Name}: {report.Worst.Summary}</p></header>");
            page.AddList("Notes", report.Notes);
            page.AddTable(Tables.Overview("Results", report.WorstFirst));
            AddTrends(page, report);
        }

        foreach (var result in report.WorstFirst.Take(MaxInDetail))
        {
            page.Add($"<article>");
            AddFindings(page, result, report.Results.Count == 1 ? report.Notes : []);
            if (report.Results.Count == 1)
            {
                AddTrends(page, report);
            }

            AddDetails(page, result);
            page.Add($"</article>");
        }

        page.AddRest(report.Results.Count - MaxInDetail);
        return page;
    }

    private static void AddFindings(Markup page, PerfResult result, IReadOnlyList<string> notes)
    {
        AddVerdict(page, result);
        page.AddList("Why", WorkTables.Why(result, MaxCauses));
        page.AddTiles(result);
        page.AddList("Notes", notes);
        page.AddList("Answers", [.. ResultSummaryText.Answers(result)]);
        page.AddList("Warnings", result.Warnings);
        page.AddTable(DetailTables.Commits(result));
        ChangeList.AddTo(page, result);
        page.AddTable(WorkTables.Work(result));
        WaterfallList.AddTo(page, result);
        page.AddTable(WorkTables.Methods(result));
        FlameGraph.AddTo(page, result);
        page.AddCharts(
            "Under rising load",
            LoadCharts.Of(result),
            "Where latency turns upwards and throughput levels off, the target is full."
        );
        page.AddTable(DetailTables.Trials(result));
        page.AddCharts(
            "Distributions",
            DistributionCharts.Of(result),
            "The worst series first. On a violin, the dot is p50 and the ticks are p95 and p99."
        );
        page.AddCharts(
            "Timeline",
            TimelineCharts.Of(result),
            "Load counts iterations. A request belongs to the moment at which it ended."
        );
        page.AddTable(Tables.Checks(result));
        page.AddTable(Tables.Errors(result));
        if (result.DebugAdvice is { } advice)
        {
            page.Add($"""<p class="hint">{advice}</p>""");
        }

        page.AddTable(DetailTables.Samples(result.Samples).First(MaxSamples));
    }

    private static void AddTrends(Markup page, Report report)
    {
        var trends = TestTrend.In(report);
        foreach (var trend in trends.Take(MaxInDetail))
        {
            page.AddCharts(
                $"Trends of {trend.Name}",
                TrendCharts.Of(trend),
                "Each dot is a result. A dashed line marks a change point."
            );
        }

        page.AddTable(TestTrend.ChangeTable(trends));
        page.AddTable(Tables.Overview("Earlier results", report.Earlier.Reverse().Take(MaxEarlier)));
    }

    private static void AddDetails(Markup page, PerfResult result)
    {
        page.AddTable(Tables.Series(result));
        page.AddCharts(
            "Timeline of each series",
            SeriesTimelineCharts.Of(result),
            "Latency is that of the requests that succeeded."
        );
        page.AddTable(DetailTables.OwnMetrics(result));
        page.AddTable(DetailTables.Phases(result));
        page.AddTable(Tables.Responses(result));
        page.AddTable(Tables.Runs(result));
        page.AddTable(DetailTables.Hosts(result));
        page.Add($"<section><h2>Test and environment</h2><dl>");
        foreach (var (label, value) in ResultSummaryText.Load(result).Concat(ResultSummaryText.Environment(result)))
        {
            page.Add($"<dt>{label}</dt><dd>{value}</dd>");
        }

        page.Add($"</dl></section>");
    }

    private static void AddHeading(Markup page, PerfResult result, string title) =>
        page.Add(
            $"""<header class="{Markup.Class(ResultSummaryText.Severity(result))}"><h1><span class="badge">{ResultSummaryText.Headline(result)}</span> {title}</h1>"""
        );

    private static void AddVerdict(Markup page, PerfResult result)
    {
        AddHeading(page, result, result.Name);
        page.Add($"<p>{result.Summary}</p><ul>");
        var others = result.Findings.Where(finding => finding.Severity == result.Findings[0].Severity).Skip(1);
        foreach (var finding in others.Take(result.Status == RunStatus.Aborted ? 0 : MaxReasons))
        {
            page.Add($"<li>{finding.Text}</li>");
        }

        var run = result.Data.Runs[0];
        string?[] about =
        [
            run.Workload?.Target,
            ResultSummaryText.Time(result.StartedAt),
            run.Environment.Branch,
            CommitHash.Short(run.Environment.Commit),
        ];
        page.Add($"""</ul><p class="about">{string.Join(" · ", about.OfType<string>())}</p>""");
        if (ResultSummaryText.Baseline(result) is { } baseline)
        {
            page.Add($"""<p class="about">Against the baseline of {baseline}</p>""");
        }

        page.Add($"</header>");
    }
}
