using System.Globalization;
using System.Text.Json.Nodes;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using Markdig;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Plans;
using PerfOps.Reports.Charts;
using PerfOps.Reports.Formats;
using PerfOps.Reports.Formats.JUnit;
using PerfOps.Reports.Model;
using PerfOps.Reports.Terminal;
using static PerfOps.Tests.Reports.ReportOutputs;

namespace PerfOps.Tests.Reports;

public class ReportTests
{
    public static TheoryData<string> HostileNames =>
        [
            "<script>alert(1)</script>",
            "a|b",
            "![x](//h/x.png)",
            "*a* _b_ `c` &amp;",
            "\"><img src=x>",
            @"back\slash",
            "{0}",
            "=cmd()",
            "::error::x",
            "##vso[task.complete]",
            "a,\"b\" _x0041_ é",
        ];

    [Fact]
    public void The_JSON_report_has_one_line_for_each_row()
    {
        var result = Sample("shop");

        var slices = Render("Json", result).Split('\n').Where(line => line.Contains("\"startSeconds\":")).ToList();

        Assert.Equal(result.Timeline.Count, slices.Count);
        Assert.All(slices, line => Assert.Contains("\"p95Ms\":", line));
    }

    [Fact]
    public void Each_series_has_a_timeline_of_its_own()
    {
        using var test = new SimulatedTest();
        test.On("steady", _ => 0.01).On("fading", _ => test.Second < 100 ? 0.02 : -0.02);

        var run = test.Run(
            "Rate: 10\nDuration: 200s\nScenarios: [{ Name: a, Steps: { Path: steady } }, { Name: b, Steps: { Path: fading } }]"
        );
        var result = ResultFile.Read(ResultFile.Write(run), "saved");

        var slices = result.Data.Runs[0].Series[1].Timeline;
        Assert.Equal((50, 500, 500), (slices.Count, slices.Sum(slice => slice.Ok), slices.Sum(slice => slice.Failed)));
        Assert.Equal(20, slices[0].P95Ms.Value, 0.2);
        Assert.Equal(["b", "b: errors", "a"], SeriesTimelineCharts.Of(result).Select(chart => chart.Title));
    }

    [Theory]
    [InlineData("Html")]
    [InlineData("Markdown")]
    public void A_report_names_its_baseline_and_shows_its_notes_as_text(string format)
    {
        var usual = Make.Repeats(1).Data;
        var run = usual.Runs[0] with
        {
            StartedAt = new(2026, 1, 2, 3, 4, 5, TimeSpan.Zero),
            Environment = new() { Commit = "0a1b2c3d4e5f" },
        };
        var result = BaselineComparison.Compare(
            Make.Repeats(1),
            new PerfResult(usual with { Runs = [run] }),
            new Tolerance()
        );

        var text = ((TextReportFormat)ReportFormats.Named(format)).Render(
            new Report([result]) { Notes = ["New <b>pool"] }
        );

        Assert.Contains("0a1b2c3d", text);
        Assert.Matches(@"2026\W+01\W+02", text);
        Assert.Contains("New ", text);
        Assert.DoesNotMatch(@"[^\\]<b>pool", text);
    }

    [Fact]
    public void JUnit_names_are_unique_and_do_not_depend_on_the_figures()
    {
        static List<string> Names(double milliseconds)
        {
            var result = Make.Repeats(milliseconds).Judge("p95 < 5ms", "errors < 1%");
            var xml = new JUnitReport().Render(new Report([result, result]));
            return
            [
                .. System
                    .Xml.Linq.XDocument.Parse(xml)
                    .Descendants("testcase")
                    .Select(one => (string)one.Attribute("name")),
            ];
        }

        Assert.Equal(4, Names(1).Distinct().Count());
        Assert.Equal(Names(1), Names(9));
    }

    [Fact]
    public void Every_output_shows_the_same_totals()
    {
        var result = Sample("shop");
        string[] expected = ["total", "1,500", "1,125", "375", "25%"];

        var total = JsonNode.Parse(Render("Json", result))["total"];
        Assert.Equal(
            (1500, 1125, 375, 25),
            ((int)total["count"], (int)total["ok"], (int)total["failed"], (double)total["errorPercent"])
        );
        Assert.All(
            ["Html", "Markdown"],
            format => Assert.Contains(Rows(Page(format, result)), row => !expected.Except(row).Any())
        );
        Assert.Equal(["total", "1500", "1125", "375"], Csv(result).Rows.Last().Cells[..4]);
        Assert.Equal(["total", "1500", "1125", "375"], Sheet(Workbook(result), "Series")[^1][..4]);
        Assert.Equal(
            ["Fail", "1500", "1125", "375", "25"],
            Xml("JUnit", result).Descendants("property").Take(5).Select(one => (string)one.Attribute("value"))
        );
        Assert.Equal(1125, (int)JsonNode.Parse(Render("CompactJson", result))["total"]["ok"]);
        Assert.Contains("count 1500, errors 25%", Render("Compact", result));
        Assert.Matches(@"total +1,500 +25% ", new TerminalView(false).Render(result));
    }

    [Theory]
    [Slow]
    [MemberData(nameof(HostileNames))]
    public void A_name_stays_text(string name) =>
        Assert.All(
            ["Html", "Markdown"],
            format =>
            {
                var page = Page(format, Sample(name));

                Assert.Contains(Rows(page), row => row[0] == name && row.Contains("1,125"));
                Assert.Empty(page.QuerySelectorAll("main script, img, a:not([href^='#']), em, code"));
                Assert.DoesNotContain(page.Scripts, script => script.Text.Contains(name));
            }
        );

    [Theory]
    [Slow]
    [MemberData(nameof(HostileNames))]
    public void A_name_stays_text_in_data_files(string name)
    {
        var result = Sample(name);

        Assert.Contains(
            Xml("JUnit", result).Descendants("testcase"),
            one => (string)one.Attribute("classname") == $"simulated.{name}"
        );
        Assert.Contains(
            Xml("Svg", result).Descendants(),
            one => one.Name.LocalName == "text" && one.Value == $"{name}: distribution"
        );
        Assert.Equal(name, (string)JsonNode.Parse(Render("Json", result))["series"][0]["name"]);
        Assert.Equal(name, System.Xml.XmlConvert.DecodeName(Sheet(Workbook(result), "Series")[2][0]));
        Assert.Equal(name.Replace("=cmd", "'=cmd").Replace("##", "## "), Csv(result).Rows.ElementAt(1).Cells[0]);
    }

    [Fact]
    public void No_output_carries_a_log_command()
    {
        var result = Sample("x\n::error::##vso[task.complete]##[error]");

        var outputs = TextFormats
            .Select(format => Render(format, result))
            .Append(new TerminalView(false).Render(result));

        Assert.All(outputs, text => Assert.DoesNotMatch(@"(?m)##vso\[|##\[|^\s*::", text));
    }

    [Theory]
    [Slow]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    public void Files_are_the_same_in_every_culture(string culture)
    {
        static List<string> Files(string name)
        {
            var outer = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = new CultureInfo(name);
            try
            {
                var result = Sample("ITEMS").Judge("items: MIN < 0.5S");
                var plan = Fingerprints.OfWorkload(
                    Make.UrlPlan("http://127.0.0.1/I", "{ Rate: 1.5, WAITTIMEOUT: 1.5s }")
                );
                return
                [
                    ResultFile.Write(result),
                    plan.ToString(),
                    string.Join(' ', Sheet(Workbook(result), "Series").SelectMany(row => row)),
                    .. TextFormats.Select(format => Render(format, result)),
                ];
            }
            finally
            {
                CultureInfo.CurrentCulture = outer;
            }
        }

        Assert.Equal(Files(""), Files(culture));
    }

    [Fact]
    public void The_page_leads_with_the_verdict_and_needs_nothing_from_outside()
    {
        var page = Page("Html", Sample("shop"));

        Assert.Equal("Fail simulated", page.QuerySelector("h1").TextContent);
        Assert.Contains("the error rate is 100%", page.QuerySelector("header").TextContent);
        Assert.Equal(
            ["Errors", "Load", "Latency", "shop: distribution", "shop: percentiles", "broken: errors", "shop"],
            page.QuerySelectorAll("figcaption strong").Select(title => title.TextContent)
        );
        Assert.Equal(6, page.QuerySelectorAll(".change svg").Length);
        Assert.Equal(2, page.QuerySelectorAll(".violin").Length);
        Assert.Empty(page.QuerySelectorAll("[src], [href]:not([href^='#'])"));
        Assert.DoesNotMatch(@"url\(|@import", page.DocumentElement.OuterHtml);
        Assert.DoesNotMatch("NaN|Infinity", page.QuerySelector("main").OuterHtml);
    }

    [Fact]
    public void The_terminal_view_fits_80_columns_and_has_colour_only_when_asked()
    {
        var result = Sample(new string('n', 200));

        var plain = new TerminalView(false).Render(result);

        Assert.All(plain.Split('\n'), line => Assert.InRange(line.Length, 0, 79));
        Assert.DoesNotContain('\e', plain);
        Assert.StartsWith("\e[31mFAIL", new TerminalView(true).Render(result), StringComparison.Ordinal);
    }

    private static IDocument Page(string format, PerfResult result) =>
        new HtmlParser().ParseDocument(
            format == "Html"
                ? Render(format, result)
                : Markdig.Markdown.ToHtml(Render(format, result), new MarkdownPipelineBuilder().UsePipeTables().Build())
        );

    private static IEnumerable<string[]> Rows(IDocument page) =>
        page.QuerySelectorAll("tr").Select(row => row.Children.Select(cell => cell.TextContent).ToArray());
}
