using System.Text.RegularExpressions;
using PerfOps.Reports.Charts;
using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Html;

/// <summary>The sections about one subject, and their contents. A section with nothing in it is left out.</summary>
/// <param name="prefix">Sets its ids apart from those of the other subjects on the page.</param>
internal sealed partial class Page(string prefix)
{
    private const int MaxRows = 1000;
    private const int MinSectionsForContents = 4;

    private static readonly string[] NameColumns = ["Series", "Name", "Host", "Cause", "Metric", "Level"];
    private static readonly string[] MainFigures = ["p50", "p95", "p99", "Errors", "Rps"];

    private readonly List<(string Id, string Title)> sections = [];
    private readonly Dictionary<string, string> chartIds = [];
    private readonly HashSet<string> anchored = [];

    public Markup Body { get; } = new();

    public Markup Contents
    {
        get
        {
            var links = new Markup();
            sections.ForEach(section => links.Add($"""<a href="#{section.Id}">{section.Title}</a>"""));
            return sections.Count < MinSectionsForContents
                ? new Markup()
                : new Markup().Add($"""<nav aria-label="Contents">{links}</nav>""");
        }
    }

    /// <summary>
    /// A heading: the verdict and the name, the lead, one line for each further finding, and small print.
    /// </summary>
    public static Markup Header(
        Verdict severity,
        string badge,
        string name,
        IReadOnlyList<string> lines,
        params IEnumerable<string?> about
    )
    {
        var header = new Markup().Add(
            $"""<header class="{Markup.Class(severity)}"><h1><span class="badge">{badge}</span> {name}</h1><p>{lines[0]}</p><ul>"""
        );
        foreach (var line in lines.Skip(1))
        {
            header.Add($"<li>{line}</li>");
        }

        header.Add($"</ul>");
        foreach (var line in about.Where(line => !string.IsNullOrEmpty(line)))
        {
            header.Add($"""<p class="about">{line}</p>""");
        }

        return header.Add($"</header>");
    }

    /// <summary>Says which charts will follow, so that the names of their series can link to them.</summary>
    public void Expect(IEnumerable<Chart> charts)
    {
        foreach (var series in charts.Select(chart => chart.Series).OfType<string>())
        {
            chartIds.TryAdd(series, $"{prefix}chart-{chartIds.Count + 1}");
        }
    }

    /// <summary>The name of a series, as a link if it has charts.</summary>
    public Markup NameOf(string series) =>
        chartIds.TryGetValue(series, out var id)
            ? Markup.Inline($"""<a href="#{id}">{series}</a>""")
            : Markup.Inline($"{series}");

    /// <summary>Starts a section, which the caller fills and ends.</summary>
    public void Open(string title, string? hint = null, string kind = "")
    {
        var slug = prefix + NotPlain().Replace(title, "-").Trim('-').ToLowerInvariant();
        var id = sections.Exists(section => section.Id == slug) ? $"{slug}-{sections.Count}" : slug;
        sections.Add((id, title));
        Body.Add($"""<section id="{id}" class="{kind}"><h2>{title}</h2>""");
        if (hint is not null)
        {
            Body.Add($"""<p class="hint">{hint}</p>""");
        }
    }

    public void Close() => Body.Add($"</section>");

    public void AddList(string title, IReadOnlyList<string> items)
    {
        if (items.Count == 0)
        {
            return;
        }

        Open(title);
        Body.Add($"<ul>");
        foreach (var item in items.Take(MaxRows))
        {
            Body.Add($"<li>{item}</li>");
        }

        Body.Add($"</ul>");
        AddRest(items.Count - MaxRows);
        Close();
    }

    public void AddTable(Table table, int most = MaxRows, string? hint = null)
    {
        if (table.Rows.Count == 0)
        {
            return;
        }

        var shown = MainFiguresFirst(table.First(most));
        var name = shown.Columns.FirstOrDefault(column => NameColumns.Contains(column.Title));
        string ClassOf(Column column) => Markup.Class(column.Kind) + (column == name ? " name" : "");

        Open(table.Title, hint);
        Body.Add($"""<div class="scroll" tabindex="0"><table><thead><tr>""");
        foreach (var column in shown.Columns)
        {
            Body.Add($"""<th scope="col" class="{ClassOf(column)}">{column.Title}</th>""");
        }

        Body.Add($"</tr></thead><tbody>");
        foreach (var row in shown.Rows)
        {
            Body.Add($"""<tr class="{(row.IsTotal ? "total" : Markup.Class(row.Severity))}">""");
            foreach (var (cell, column) in row.Cells.Zip(shown.Columns))
            {
                Body.Add(
                    $"""<td class="{ClassOf(column)}">{(column.Title == "Series" ? NameOf(cell) : (object)cell)}</td>"""
                );
            }

            Body.Add($"</tr>");
        }

        Body.Add($"</tbody></table></div>");
        AddRest(table.Rows.Count - shown.Rows.Count);
        Close();
    }

    public void AddRest(int count)
    {
        if (count > 0)
        {
            Body.Add($"<p>And {NumberFormat.Count(count)} more, which the JSON report holds.</p>");
        }
    }

    public void AddCharts(string title, IEnumerable<Chart> charts, string hint)
    {
        if (charts.ToList() is not [_, ..] all)
        {
            return;
        }

        Open(title, hint);
        Body.Add($"""<div class="charts">""");
        foreach (var chart in all)
        {
            var id = chart.Series is { } series && anchored.Add(series) ? chartIds.GetValueOrDefault(series) : null;
            Body.Add(
                $"<figure{Markup.Trusted(id is null ? "" : $" id=\"{id}\"")}><figcaption><strong>{chart.Title}</strong>"
            );
            foreach (var (label, style) in chart.Keys)
            {
                Body.Add($"""<span class="key {style}"><span>{label}</span></span>""");
            }

            Body.Add(
                $"""</figcaption><svg viewBox="0 0 {Chart.Width} {chart.Height}" role="img" aria-label="{chart.Title}">{chart.Body}</svg></figure>"""
            );
        }

        Body.Add($"</div>");
        Close();
    }

    // A phone shows only a few columns, which must hold the latency and not the counts.
    private static Table MainFiguresFirst(Table table)
    {
        int PlaceOf(Column column) => Array.IndexOf(MainFigures, column.Title.Split(' ')[0]);

        var before = table.Columns.TakeWhile(column => column.Title != "Count").ToList();
        var main = table.Columns.Except(before).Where(column => PlaceOf(column) >= 0).OrderBy(PlaceOf).ToList();
        return main.Count == 0 ? table : table.With([.. before.Union(main).Union(table.Columns)]);
    }

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex NotPlain();
}
