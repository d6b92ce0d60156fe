using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Html;

/// <summary>A typical and a slow request of each series, span by span and on one scale.</summary>
internal static class WaterfallList
{
    private const int MaxSeries = 12;

    private static readonly string[] Titles = ["A typical request", "A slow request"];

    public static void AddTo(Page sections, PerfResult result)
    {
        var page = sections.Body;
        var traced = WorkTables.WorstFirst(result).FindAll(work => work.Waterfalls is [_, ..]);
        if (traced.Count == 0)
        {
            return;
        }

        sections.Open(
            "Requests, span by span",
            "Queries are blue, and calls orange. Tracing slows a request a little."
        );
        foreach (var (index, work) in traced.Take(MaxSeries).Index())
        {
            var longest = Math.Max(double.Epsilon, work.Waterfalls!.Max(waterfall => waterfall.Ms));
            page.Add($"""<details {(index == 0 ? "open" : "")}><summary>{work.Series}</summary><div class="charts">""");
            foreach (var (title, waterfall) in Titles.Zip(work.Waterfalls!))
            {
                Add(page, title, waterfall, longest);
            }

            page.Add($"</div></details>");
        }

        AddOmitted(page, traced.Count - MaxSeries, "series");
        sections.Close();
    }

    private static void Add(Markup page, string title, Waterfall waterfall, double longest)
    {
        page.Add(
            $"""<figure class="waterfall"><figcaption><strong>{title}: {NumberFormat.Milliseconds(waterfall.Ms)}</strong></figcaption>"""
        );
        foreach (var bar in waterfall.Bars)
        {
            var left = Math.Clamp(100 * bar.StartMs / longest, 0, 100);
            var width = Math.Clamp(100 * bar.Ms / longest, 0, 100 - left);
            page.Add(
                $"""<div title="{bar.Name}"><span>{bar.Name}</span><span><i class="{Markup.Class(bar.Kind)}" style="margin-left:{left}%;width:{width}%"></i></span><span>{NumberFormat.Milliseconds(bar.Ms)}</span></div>"""
            );
        }

        AddOmitted(page, waterfall.Omitted, "spans, all shorter");
        page.Add($"</figure>");
    }

    private static void AddOmitted(Markup page, int count, string what)
    {
        if (count > 0)
        {
            page.Add($"<p>And {NumberFormat.Count(count)} more {what}.</p>");
        }
    }
}
