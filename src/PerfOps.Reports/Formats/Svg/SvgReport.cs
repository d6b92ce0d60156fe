using System.Text.RegularExpressions;
using PerfOps.Reports.Charts;
using PerfOps.Reports.Model;
using PerfOps.Reports.Terminal;

namespace PerfOps.Reports.Formats.Svg;

/// <summary>The page's charts by themselves: all on one sheet, or each in a file of its own.</summary>
internal sealed partial class SvgReport : TextReportFormat
{
    private const double HeadHeight = 46;
    private const double Margin = 12;

    public override string Name => "Svg";

    public override IReadOnlyList<string> Extensions => [".svg"];

    public static IEnumerable<(string Name, string Text)> Files(Report report) =>
        from alike in ChartsOf(report).GroupBy(chart => Slug(chart.Title))
        from chart in alike.Index()
        select ($"{alike.Key}{(chart.Index == 0 ? "" : $"_{chart.Index + 1}")}.svg", Sheet([chart.Item]));

    public static string FirstCharts(Report report, int count) => Sheet([.. ChartsOf(report).Take(count)]);

    public override string Render(Report report) => Sheet(ChartsOf(report));

    private static string Slug(string title) =>
        NotPlain().Replace(TextTable.Clip(title, 80), "-").Trim('-').ToLowerInvariant() is { Length: > 0 } slug
            ? slug
            : "chart";

    private static List<Chart> ChartsOf(Report report)
    {
        var own =
            from result in report.WorstFirst
            from chart in new[] { ChangeBars.ChartOf(result) }
                .OfType<Chart>()
                .Concat(LoadCharts.Of(result))
                .Concat(DistributionCharts.Of(result))
                .Concat(TimelineCharts.Of(result))
            select report.Results.Count == 1 ? chart : chart with { Title = $"{result.Name}, {chart.Title}" };
        List<Chart> charts = [.. own, .. TestTrend.In(report).SelectMany(TrendCharts.Of)];

        if (charts.Count == 0)
        {
            throw new PerfOpsException(
                "There is nothing to draw: the results hold no samples, timeline or comparison."
            );
        }

        return charts;
    }

    private static string Sheet(List<Chart> charts)
    {
        var body = new Markup();
        var top = Margin;
        foreach (var pair in charts.Chunk(2))
        {
            foreach (var (column, chart) in pair.Index())
            {
                body.Add($"""<g transform="translate({Margin + (column * (Chart.Width + Margin))} {top})">""");
                body.Add($"""<text class="title" x="4" y="14">{TextTable.Clip(chart.Title, 58)}</text>""");
                var left = 4.0;
                foreach (var (label, style) in chart.Keys)
                {
                    body.Add(
                        $"""<path class="line {style}" d="M{left} 31h18"/><text x="{left + 24}" y="35">{label}</text>"""
                    );
                    left += 40 + (7 * label.Length);
                }

                body.Add($"""<g transform="translate(0 {HeadHeight})">{chart.Body}</g></g>""");
            }

            top += HeadHeight + pair.Max(chart => chart.Height) + Margin;
        }

        var width = Margin + (Math.Min(charts.Count, 2) * (Chart.Width + Margin));
        return new Markup()
            .Add(
                $"""
                <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {top}" width="{width}" height="{top}">
                <style>{Markup.Trusted(LightStyles())}</style>
                <rect class="paper" width="{width}" height="{top}"/>
                {body}</svg>
                """
            )
            .ToString();
    }

    // Office and most image tools know no CSS variables, so each takes its first value, which is the light one.
    private static string LightStyles()
    {
        var css = Markup.Styles("chart.css").ToString();
        var colours = Declaration()
            .Matches(css)
            .ToLookup(match => match.Groups[1].Value, match => match.Groups[2].Value);
        return Variable()
            .Replace(css[css.IndexOf("\n.", StringComparison.Ordinal)..], match =>
                colours[match.Groups[1].Value].First()
            );
    }

    [GeneratedRegex(@"--(\w+): (#\w+)")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"var\(--(\w+)\)")]
    private static partial Regex Variable();

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex NotPlain();
}
