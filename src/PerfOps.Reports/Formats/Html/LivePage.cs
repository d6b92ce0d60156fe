using PerfOps.Reports.Charts;
using PerfOps.Reports.Model;
using PerfOps.Results;

namespace PerfOps.Reports.Formats.Html;

/// <summary>
/// The page that follows a run: a frame that loads once, and the content that it fetches again and again.
/// </summary>
internal static class LivePage
{
    private const int MaxSamples = 15;
    private const int MaxRows = 50;

    /// <summary>
    /// The frame's script. The server answers when there is news, so the page needs no timer, which a browser would
    /// slow
    /// down in a hidden tab. It stops asking once the content is final.
    /// </summary>
    public const string Script =
        "(async () => { const main = document.querySelector('main');"
        + " while (!main.querySelector('[data-final]')) {"
        + " try { const reply = await fetch('/next'); if (!reply.ok) throw new Error();"
        + " main.innerHTML = await reply.text(); }"
        + " catch { document.getElementById('lost').hidden = false; return; }"
        + " document.title = main.querySelector('h1').textContent; } })();";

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
                <p id="lost" role="alert" hidden>PerfOps no longer answers. These are the last figures that it sent.</p>
                <main>{Markup.Trusted(content)}</main>
                <script>{Markup.Trusted(Script)}</script>
                </body></html>
                """
            )
            .ToString();

    /// <param name="soFar">Null until the measured load has started.</param>
    public static string Running(string name, string progress, PerfResult? soFar)
    {
        var page = new Markup().Add(
            $"""<header class="none"><h1><span class="badge">Running</span> {name}</h1><p>{progress}</p></header>"""
        );
        if (soFar is not null)
        {
            page.AddTiles(soFar);
            page.AddTable(Tables.Checks(soFar).First(MaxRows) with { Title = "Thresholds so far" });
            page.AddTable(Tables.Errors(soFar).First(MaxRows));
            page.AddCharts("Timeline", TimelineCharts.Of(soFar), "A request belongs to the moment at which it ended.");
            page.AddTable(DetailTables.Samples(soFar.Samples).First(MaxSamples));
            page.AddTable(Tables.Series(soFar).First(MaxRows));
            page.AddTable(DetailTables.OwnMetrics(soFar).First(MaxRows));
            page.AddTable(DetailTables.Hosts(soFar).First(MaxRows));
        }

        return page.ToString();
    }

    /// <summary>The verdict, with all that the HTML report shows.</summary>
    public static string Final(PerfResult result) =>
        $"<div data-final>{HtmlReport.Content(new Report([result]))}</div>";
}
