using System.Globalization;
using System.Text.Json.Nodes;
using AngleSharp.Dom;
using AngleSharp.Html.Parser;
using Markdig;
using PerfOps.Gates;
using PerfOps.Load;
using PerfOps.Reports;
using PerfOps.Reports.Terminal;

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
        ];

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
        Assert.All(["Html", "Markdown"], format =>
            Assert.Contains(Rows(Page(format, result)), row => row.Take(5).SequenceEqual(expected))
        );
        Assert.Matches(@"total +1,500 +25% ", new TerminalView(false).Render(result));
    }

    [Theory]
    [MemberData(nameof(HostileNames))]
    public void A_name_stays_text(string name) => Assert.All(["Html", "Markdown"], format =>
        {
            var page = Page(format, Sample(name));

            Assert.Contains(Rows(page), row => row[0] == name && row[1] == "1,125");
            Assert.Empty(page.QuerySelectorAll("script, img, a, em, code"));
        });

    [Fact]
    public void No_output_carries_a_log_command()
    {
        var result = Sample("x\n::error::##vso[task.complete]##[error]");

        var outputs = ReportFormats
            .Names.Select(format => Render(format, result))
            .Append(new TerminalView(false).Render(result));

        Assert.All(outputs, text => Assert.DoesNotMatch(@"(?m)##vso\[|##\[|^\s*::", text));
    }

    [Theory]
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
                var plan = PerfOps.Plans.Fingerprints.OfWorkload(
                    Make.UrlPlan("http://127.0.0.1/I", "{ Rate: 1.5, WAITTIMEOUT: 1.5s }")
                );
                return
                [
                    ResultFile.Write(result),
                    plan.ToString(),
                    .. ReportFormats.Names.Select(format => Render(format, result)),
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
        Assert.Equal(2, page.QuerySelectorAll("svg").Length);
        Assert.Empty(page.QuerySelectorAll("[src], [href], script"));
        Assert.DoesNotMatch(@"url\(|@import|NaN|Infinity", page.DocumentElement.OuterHtml);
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

    private static string Render(string format, PerfResult result) => ReportFormats.Named(format).Render([result]);

    private static IDocument Page(string format, PerfResult result) =>
        new HtmlParser().ParseDocument(
            format == "Html"
                ? Render(format, result)
                : Markdig.Markdown.ToHtml(Render(format, result), new MarkdownPipelineBuilder().UsePipeTables().Build())
        );

    private static IEnumerable<string[]> Rows(IDocument page) =>
        page.QuerySelectorAll("tr").Select(row => row.Children.Select(cell => cell.TextContent).ToArray());

    private static PerfResult Sample(string name)
    {
        static PerfResult Run(string name, double seconds)
        {
            var load = new SimulatedLoad();
            return load.Run(
                SimulatedLoad.Rate(150, 10),
                new Journey("a", 3, [load.Step(at => seconds * (1 + at), name)]),
                new Journey("b", 1, [load.Step(_ => 0.001, "broken", () => new(new Failure("HTTP 500", name), "500"))])
            );
        }

        return BaselineComparison.Compare(Run(name, 0.0123).Judge("errors < 1%"), Run(name, 0.01), new Tolerance());
    }
}
