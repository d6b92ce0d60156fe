using PerfOps.Reports.Charts;
using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Html;

/// <summary>The kinds of section that a page is made of. One with nothing in it is left out.</summary>
internal static class Page
{
    private const int MaxRows = 1000;

    public static void AddList(this Markup page, string title, IReadOnlyList<string> items)
    {
        if (items.Count == 0)
        {
            return;
        }

        page.Add($"<section><h2>{title}</h2><ul>");
        foreach (var item in items.Take(MaxRows))
        {
            page.Add($"<li>{item}</li>");
        }

        page.Add($"</ul></section>");
    }

    public static void AddTable(this Markup page, Table table)
    {
        if (table.Rows.Count == 0)
        {
            return;
        }

        page.Add($"""<section><h2>{table.Title}</h2><div class="scroll" tabindex="0"><table><thead><tr>""");
        foreach (var column in table.Columns)
        {
            page.Add($"""<th scope="col" class="{Markup.Class(column.Kind)}">{column.Title}</th>""");
        }

        page.Add($"</tr></thead><tbody>");
        var shown = table.First(MaxRows);
        foreach (var row in shown.Rows)
        {
            page.Add($"""<tr class="{(row.IsTotal ? "total" : Markup.Class(row.Severity))}">""");
            foreach (var (cell, column) in row.Cells.Zip(table.Columns))
            {
                page.Add($"""<td class="{Markup.Class(column.Kind)}">{cell}</td>""");
            }

            page.Add($"</tr>");
        }

        page.Add($"</tbody></table></div>");
        page.AddRest(table.Rows.Count - shown.Rows.Count);
        page.Add($"</section>");
    }

    public static void AddRest(this Markup page, int count)
    {
        if (count > 0)
        {
            page.Add($"<p>And {count} more, which the Excel and JSON reports hold.</p>");
        }
    }

    public static void AddCharts(this Markup page, string title, IEnumerable<Chart> charts, string hint)
    {
        if (charts.ToList() is not [_, ..] all)
        {
            return;
        }

        page.Add($"""<section><h2>{title}</h2><p class="hint">{hint}</p><div class="charts">""");
        foreach (var chart in all)
        {
            page.Add($"<figure><figcaption><strong>{chart.Title}</strong>");
            foreach (var (label, style) in chart.Keys)
            {
                page.Add($"""<span class="key {style}"><span>{label}</span></span>""");
            }

            page.Add(
                $"""</figcaption><svg viewBox="0 0 {Chart.Width} {chart.Height}" role="img" aria-label="{chart.Title}">{chart.Body}</svg></figure>"""
            );
        }

        page.Add($"</div></section>");
    }

    public static void AddTiles(this Markup page, PerfResult result)
    {
        var total = result.Total;
        var isMixed = result.TotalSummary.IsBenchmark && result.Series.Count > 1;
        (string Label, string Value)[] tiles =
        [
            (result.TotalSummary.IsBenchmark ? "Samples" : "Requests", NumberFormat.Count(total.Count)),
            ("Errors", NumberFormat.Percent(total.ErrorPercent)),
            ("Throughput", NumberFormat.WithUnit(result.TotalSummary.IsBenchmark ? null : total.Rps, Units.PerSecond)),
            ("p50", NumberFormat.Milliseconds(total.P50Ms)),
            ("p95", NumberFormat.Milliseconds(total.P95Ms)),
            ("p99", NumberFormat.Milliseconds(total.P99Ms)),
        ];
        page.Add($"""<div class="tiles">""");
        if (result.Answers.FirstOrDefault(row => row.Name == AnswerMetrics.Capacity.Name) is { } capacity)
        {
            var level = NumberFormat.WithUnit(capacity.Value, capacity.Unit);
            page.Add($"<div><span>Capacity</span><strong>{level}</strong></div>");
        }


        // The pooled times of different benchmarks mean nothing.
        foreach (
            var (label, value) in tiles
                .Take(isMixed ? 2 : tiles.Length)
                .Where(tile => tile.Value != NumberFormat.Unknown)
        )
        {
            page.Add($"<div><span>{label}</span><strong>{value}</strong></div>");
        }

        page.Add($"</div>");
    }
}
