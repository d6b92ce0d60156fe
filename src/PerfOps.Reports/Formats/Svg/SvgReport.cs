using System.Text.RegularExpressions;
using PerfOps.Reports.Charts;
using PerfOps.Reports.Model;
using PerfOps.Reports.Terminal;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Svg;

/// <summary>The page's charts by themselves: all on one sheet, or each in a file of its own.</summary>
internal sealed partial class SvgReport : TextReportFormat
{
    private const double HeadHeight = 46;
    private const double Margin = 12;
    private const double LineHeight = 20;
    private const double LetterWidth = 8;
    private const int MaxFurtherLines = 2;

    public override string Name => "Svg";

    public override IReadOnlyList<string> Extensions => [".svg"];

    public static IEnumerable<(string Name, string Text)> Files(Report report) =>
        from alike in ChartsOf(report).GroupBy(chart => Slug(chart.Title))
        from chart in alike.Index()
        select ($"{alike.Key}{(chart.Index == 0 ? "" : $"_{chart.Index + 1}")}.svg", Sheet([chart.Item]));

    /// <summary>The sheet with at most so many charts, under the report's lead.</summary>
    public static string FirstCharts(Report report, int count)
    {
        var charts = ChartsOf(report);
        var rest = charts.Count > count ? $"The first {count} of {charts.Count} charts." : null;
        return Sheet([.. charts.Take(count)], HeadingOf(report, rest));
    }

    public override string Render(Report report) => FirstCharts(report, int.MaxValue);

    private static Heading HeadingOf(Report report, string? rest)
    {
        var worst = report.Worst;
        return TrendStory.Leading(report) is [var story, ..]
            ? new(story.Severity, $"{story.Headline}: {story.Trend.Name}", story.Lines, [story.About, rest])
            : new(
                ResultSummaryText.Severity(worst),
                $"{ResultSummaryText.Headline(worst)}: {worst.Name}",
                [worst.Headlines.Lead, .. worst.Headlines.Further(MaxFurtherLines)],
                [ResultSummaryText.About(worst), rest]
            );
    }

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
                .Concat(result.HasFailedOnErrors ? TimelineCharts.Of(result) : DistributionCharts.Of(result))
                .Concat(result.HasFailedOnErrors ? DistributionCharts.Of(result) : TimelineCharts.Of(result))
            select report.Results.Count == 1 ? chart : chart with { Title = $"{result.Name}, {chart.Title}" };

        // A picture shows only the first charts, so the chief trends come early even in the report of one result.
        var stories = TrendStory.Leading(report).ConvertAll(story => story.Trend);
        var trends = stories.Union(TestTrend.In(report)).SelectMany(TrendCharts.Of).ToList();
        List<Chart> charts = [.. own];
        if (report.IsOfHistory)
        {
            charts.InsertRange(0, trends);
        }
        else
        {
            charts.InsertRange(Math.Min(2, charts.Count), trends.Take(2));
            charts.AddRange(trends.Skip(2));
        }

        if (charts.Count == 0)
        {
            throw new PerfOpsException(
                "There is nothing to draw: the results hold no samples, timeline or comparison."
            );
        }

        return charts;
    }

    private static string Sheet(List<Chart> charts, Heading? heading = null)
    {
        var body = new Markup();
        var width = Margin + (Math.Min(charts.Count, 2) * (Chart.Width + Margin));
        var top = heading is null ? Margin : AddHeading(body, heading, width);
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

    /// <returns>Where the charts can start.</returns>
    private static double AddHeading(Markup body, Heading heading, double width)
    {
        var letters = (int)(width / LetterWidth);
        var top = Margin + 20;
        body.Add(
            $"""<g class="{Markup.Class(heading.Severity)}"><text class="verdict" x="16" y="{top}">{TextTable.Clip(heading.Title, letters * 2 / 3)}</text></g>"""
        );
        foreach (var line in heading.Lines.SelectMany(text => TextTable.Wrap(Excerpts.Start(text, 600), letters)))
        {
            top += LineHeight;
            body.Add($"""<text class="lead" x="16" y="{top}">{line}</text>""");
        }

        var remarks = string.Join(" · ", heading.Remarks.Where(remark => !string.IsNullOrEmpty(remark)));
        body.Add($"""<text x="16" y="{top + LineHeight}">{TextTable.Clip(remarks, letters)}</text>""");
        return top + (2 * LineHeight);
    }

    // Office and most image tools know no CSS variables, so each takes its first value, which is the light one.
    private static string LightStyles()
    {
        var css = Markup.Styles("chart.css").ToString();
        var colours = Declaration()
            .Matches(css)
            .ToLookup(match => match.Groups[1].Value, match => match.Groups[2].Value);
        return Variable()
            .Replace(
                css[css.IndexOf("\n.", StringComparison.Ordinal)..],
                match => colours[match.Groups[1].Value].First()
            );
    }

    [GeneratedRegex(@"--(\w+): (#\w+)")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"var\(--(\w+)\)")]
    private static partial Regex Variable();

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex NotPlain();

    private sealed record Heading(Verdict Severity, string Title, List<string> Lines, List<string?> Remarks);
}
