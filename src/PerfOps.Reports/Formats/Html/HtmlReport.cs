using System.Security.Cryptography;
using System.Text;
using PerfOps.Reports.Charts;
using PerfOps.Reports.Model;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Html;

/// <summary>One page that needs no network, and reads without scripts.</summary>
internal sealed class HtmlReport : TextReportFormat
{
    private const int MaxInDetail = 12;
    private const int MaxEarlier = 30;

    /// <summary>Adds sorting, filtering and zoom to the page. The live page runs it too.</summary>
    public static string Script { get; } = Markup.Styles("report.js").ToString();

    public override string Name => "Html";

    public override IReadOnlyList<string> Extensions => [".html", ".htm"];

    public override string Render(Report report)
    {
        var content = Content(report);
        var title = TrendStory.Leading(report) is [var story, ..]
            ? $"{story.Headline}: {story.Trend.Name}"
            : $"{ResultSummaryText.Headline(report.Worst)}: {report.Worst.Name}";
        var script = $"{Script}enhance();";
        var page = new Markup().Add(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src '{Markup.Trusted(
                HashOf(script)
            )}'">
            <title>{title}</title>
            <style>{Markup.Styles("chart.css")}{Markup.Styles("report.css")}</style>
            </head>
            <body><main>
            {content}</main><script>{Markup.Trusted(script)}</script></body></html>
            """
        );
        return page.ToString();
    }

    /// <summary>What lets a script run in a page, and no other.</summary>
    public static string HashOf(string script) =>
        $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}";

    /// <summary>What stands between the page's main tags.</summary>
    public static Markup Content(Report report)
    {
        var stories = TrendStory.Leading(report);
        var isAlone = report.Results.Count == 1 && stories.Count == 0;
        var page = new Page(prefix: "all-");
        if (!isAlone)
        {
            AddOverview(page, report, stories);
        }

        var shown = report.WorstFirst.Take(MaxInDetail).ToList();
        if (shown.Count > 1)
        {
            page.Body.Add($"""<nav aria-label="Results">""");
            foreach (var (index, result) in shown.Index())
            {
                page.Body.Add($"""<a href="#result-{index + 1}">{result.Name}</a>""");
            }

            page.Body.Add($"</nav>");
        }

        foreach (var (index, result) in shown.Index())
        {
            var article = new ResultArticle(result, new Page(index == 0 ? "" : $"result-{index + 1}-"));
            var markup = isAlone
                ? article.Draw(report.Notes, own => AddTrends(own, report, TestTrend.In(report)))
                : article.Draw([], _ => { });
            page.Body.Add($"""<article id="result-{index + 1}">{markup}</article>""");
        }

        page.AddRest(report.Results.Count - MaxInDetail);
        return page.Body;
    }

    private static void AddOverview(Page page, Report report, List<TrendStory> stories)
    {
        var worst = report.Worst;
        foreach (var (index, story) in stories.Take(MaxInDetail).Index())
        {
            var lines = index == 0 ? story.Lines : [story.Lines[0]];
            page.Body.Add(
                $"{Page.Header(story.Severity, story.Headline, $"History of {story.Trend.Name}", lines, story.About)}"
            );
        }

        if (stories.Count == 0)
        {
            var name = NumberFormat.Plural(report.Results.Count, "result");
            page.Body.Add(
                $"{Page.Header(ResultSummaryText.Severity(worst), ResultSummaryText.Headline(worst), name, [$"{worst.Name}: {worst.Summary}"])}"
            );
        }

        page.AddList("Notes", report.Notes);
        if (stories.Count == 0)
        {
            page.AddTable(Tables.Overview("Results", report.WorstFirst));
        }

        AddTrends(page, report, stories.Count > 0 ? stories.ConvertAll(story => story.Trend) : TestTrend.In(report));
        if (stories.Count > 0 && report.Results.Count > 1)
        {
            page.AddTable(Tables.Overview("Latest results", report.WorstFirst));
        }
    }

    private static void AddTrends(Page page, Report report, List<TestTrend> trends)
    {
        foreach (var trend in trends.Take(MaxInDetail))
        {
            var subjects = trend.Subjects.Count();
            var rest =
                subjects > TrendCharts.MaxCharts
                    ? $" These are the chief {TrendCharts.MaxCharts} of {subjects} figures."
                    : "";
            page.AddCharts(
                $"Trends of {trend.Name}",
                TrendCharts.Of(trend),
                $"Each dot is a result. A dashed upright line marks a change point.{rest}"
            );
        }

        page.AddRest(trends.Count - MaxInDetail);
        page.AddTable(TestTrend.ChangeTable(trends));
        page.AddTable(Tables.Overview("Earlier results", report.Earlier.Reverse()), MaxEarlier);
    }
}
