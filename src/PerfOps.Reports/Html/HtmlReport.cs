using PerfOps.Reports.Content;
using PerfOps.Results;

namespace PerfOps.Reports.Html;

/// <summary>One page that needs no network and no script.</summary>
internal sealed class HtmlReport : IReportFormat
{
    private const int MaxReasons = 8;

    public string Name => "Html";

    public IReadOnlyList<string> Extensions => [".html", ".htm"];

    public string Render(IReadOnlyList<PerfResult> results)
    {
        using var styles = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream("report.css")!);
        var worst = results.MaxBy(Facts.Severity)!;
        var page = new Markup();
        page.Add(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Facts.Headline(worst)}: {worst.Name}</title>
            <style>{Markup.Trusted(styles.ReadToEnd())}</style>
            </head>
            <body>
            """
        );
        foreach (var result in results)
        {
            AddResult(page, result);
        }

        return page.Add($"</body></html>").ToString();
    }

    private static void AddResult(Markup page, PerfResult result)
    {
        page.Add($"<article>");
        AddVerdict(page, result);
        AddTiles(page, result.Total);
        AddList(page, "Answers", [.. Facts.Answers(result)]);
        AddList(page, "Warnings", result.Warnings);
        AddTable(page, Tables.Checks(result));
        AddTable(page, Tables.Comparisons(result));
        AddTable(page, Tables.Series(result));
        AddTable(page, DetailTables.Trials(result));
        TimelineCharts.Add(page, result);
        AddTable(page, DetailTables.OwnMetrics(result));
        AddTable(page, DetailTables.Phases(result));
        AddTable(page, Tables.Errors(result));
        AddTable(page, Tables.Responses(result));
        AddTable(page, Tables.Runs(result));
        page.Add($"<section><h2>Test and environment</h2><dl>");
        foreach (var (label, value) in Facts.Load(result).Concat(Facts.Environment(result)))
        {
            page.Add($"<dt>{label}</dt><dd>{value}</dd>");
        }

        page.Add($"</dl></section></article>");
    }

    private static void AddVerdict(Markup page, PerfResult result)
    {
        page.Add($"""<header class="{Class(Facts.Severity(result))}">""");
        page.Add($"""<h1><span class="badge">{Facts.Headline(result)}</span> {result.Name}</h1>""");
        var reasons = result.Findings.Where(finding => finding.Severity == result.Findings[0].Severity).ToList();
        foreach (var text in reasons.Take(MaxReasons).Select(finding => finding.Text).DefaultIfEmpty(result.Summary))
        {
            page.Add($"<p>{text}</p>");
        }

        if (reasons.Count > MaxReasons)
        {
            page.Add($"<p>And {reasons.Count - MaxReasons} more, listed below.</p>");
        }

        page.Add($"</header>");
    }

    private static void AddTiles(Markup page, SeriesRow total)
    {
        (string Label, string Value)[] tiles =
        [
            ("Requests", Figures.Count(total.Count)),
            ("Errors", Figures.Percent(total.ErrorPercent)),
            ("Throughput", Figures.WithUnit(total.Rps, Units.PerSecond)),
            ("p50", Figures.Milliseconds(total.P50Ms)),
            ("p95", Figures.Milliseconds(total.P95Ms)),
            ("p99", Figures.Milliseconds(total.P99Ms)),
        ];
        page.Add($"""<div class="tiles">""");
        foreach (var (label, value) in tiles.Where(tile => tile.Value != Figures.Unknown))
        {
            page.Add($"<div><span>{label}</span><strong>{value}</strong></div>");
        }

        page.Add($"</div>");
    }

    private static void AddList(Markup page, string title, IReadOnlyList<string> items)
    {
        if (items.Count == 0)
        {
            return;
        }

        page.Add($"<section><h2>{title}</h2><ul>");
        foreach (var item in items)
        {
            page.Add($"<li>{item}</li>");
        }

        page.Add($"</ul></section>");
    }

    private static void AddTable(Markup page, Table table)
    {
        if (table.Rows.Count == 0)
        {
            return;
        }

        page.Add($"""<section><h2>{table.Title}</h2><div class="scroll"><table><thead><tr>""");
        foreach (var column in table.Columns)
        {
            page.Add($"""<th scope="col" class="{Class(column.Kind)}">{column.Title}</th>""");
        }

        page.Add($"</tr></thead><tbody>");
        foreach (var row in table.Rows)
        {
            page.Add($"""<tr class="{(row.IsTotal ? "total" : Class(row.Severity))}">""");
            foreach (var (cell, column) in row.Cells.Zip(table.Columns))
            {
                page.Add($"""<td class="{Class(column.Kind)}">{cell}</td>""");
            }

            page.Add($"</tr>");
        }

        page.Add($"</tbody></table></div></section>");
    }

    private static string Class(Enum value) => value.ToString().ToLowerInvariant();
}
