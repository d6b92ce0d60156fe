using System.Text;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using DocumentFormat.OpenXml.Spreadsheet;
using DocumentFormat.OpenXml.Validation;
using PerfOps.Capacity;
using PerfOps.Comparison.Baselines;
using PerfOps.Plans;
using PerfOps.Reports.Formats.Html;
using PerfOps.Reports.Formats.Svg;
using PerfOps.Reports.Model;
using static PerfOps.Tests.Reports.ReportOutputs;

namespace PerfOps.Tests.Reports;

public class FormatTests
{
    [Fact]
    [Slow]
    public void A_workbook_is_valid_and_has_numbers_filters_frozen_headers_colours_and_charts()
    {
        using var book = Workbook(Sample("=cmd()\u0001\uD800"), Make.Timed(1));

        var summary = Worksheet(book, "Summary");
        Assert.Empty(
            new OpenXmlValidator()
                .Validate(book, TestContext.Current.CancellationToken)
                .Select(error => error.Description)
        );
        Assert.Equal(
            ["Summary", "Series", "Comparisons", "Checks", "Timeline"],
            book.WorkbookPart.Workbook.Descendants<Sheet>().Take(5).Select(sheet => sheet.Name.Value)
        );
        Assert.All(
            book.WorkbookPart.WorksheetParts,
            part =>
                Assert.Equal(
                    (1, 1, 0),
                    (
                        part.Worksheet.Descendants<AutoFilter>().Count(),
                        part.Worksheet.Descendants<Pane>().Count(),
                        part.Worksheet.Descendants<CellFormula>().Count()
                    )
                )
        );
        Assert.Equal(2, summary.WorksheetPart.DrawingsPart.ChartParts.Count());
        var cells = summary.Descendants<Cell>().ToDictionary(cell => cell.CellReference.Value);
        Assert.Equal((null, "1500"), (cells["D2"].DataType?.ToString(), cells["D2"].InnerText));
        var styles = book.WorkbookPart.WorkbookStylesPart.Stylesheet;
        Assert.Contains(
            "FFFBD9D2",
            styles
                .Fills.ElementAt(
                    (int)((CellFormat)styles.CellFormats.ElementAt((int)cells["B2"].StyleIndex.Value)).FillId.Value
                )
                .OuterXml
        );
    }

    [Theory]
    [Slow]
    [InlineData("Markdown", null, 65_000)]
    [InlineData("Markdown", 3000, 3000)]
    [InlineData("Compact", null, 4000)]
    [InlineData("Compact", 300, 300)]
    [InlineData("CompactJson", 600, 600)]
    public void What_is_cut_to_a_size_keeps_the_worst_and_says_that_there_is_more(string format, int? budget, int most)
    {
        var text = Render(format, new Report([Suite(600)]) { MaxBytes = budget });

        Assert.InRange(Encoding.UTF8.GetByteCount(text), most / 4, most);
        Assert.Contains("rie 600: p50 went from 10 ms to 20 ms", text);
        Assert.Matches(@"And [\d,]+ more\.|omitted\W+[1-9]", text);
    }

    [Fact]
    public void The_smallest_budget_is_kept_and_the_JSON_stays_valid()
    {
        var report = new Report([new PerfResult(Suite(3).Data with { Name = new string('é', 500) })])
        {
            MaxBytes = 200,
        };

        Assert.All(
            ["Markdown", "Compact", "CompactJson"],
            format => Assert.InRange(Encoding.UTF8.GetByteCount(Render(format, report)), 10, 200)
        );
        Assert.Equal("Fail", (string)JsonNode.Parse(Render("CompactJson", report))["verdict"]);
    }

    [Fact]
    public void A_compact_report_can_hold_the_failures_alone() =>
        Assert.Equal(
            ["FAIL", "fail", "fail"],
            Render(
                    "Compact",
                    new Report([Suite(4).Judge("série 1: p50 < 1", "série 2: p50 < 9")]) { FailuresOnly = true }
                )
                .TrimEnd()
                .Split('\n')
                .Select(line => line[..4])
        );

    [Fact]
    public void JUnit_has_a_failure_exactly_when_the_result_has()
    {
        var aborted = Make.Result(Make.Run(Make.Steady("api", 1)) with { AbortReason = "Stopped." });
        PerfResult[] results =
        [
            Make.Repeats(1).Judge("p95 < 1s"),
            Suite(2),
            aborted,
            aborted.Judge("p95 < 1s"),
            Make.Repeats(1),
        ];

        var counts = results
            .Select(result => Xml("JUnit", result))
            .Select(xml =>
                (
                    (int)xml.Root.Attribute("failures"),
                    xml.Descendants("failure").Count(),
                    xml.Descendants("skipped").Count()
                )
            );

        Assert.Equal([(0, 0, 0), (3, 3, 0), (1, 1, 0), (1, 1, 0), (0, 0, 1)], counts);
    }

    [Fact]
    public void Several_results_lead_with_the_worst_and_a_history_with_its_trend()
    {
        List<PerfResult> nights =
        [
            .. Enumerable
                .Range(0, 12)
                .Select(night => Make.Timed(night < 6 ? 30 : 20).On(new(Commit: $"c{night}")).Judge("p50 < 25")),
        ];

        var history = Render("Html", Report.Of([], nights));

        Assert.StartsWith("## ❌ Fail: 12 results", Render("Markdown", new Report(nights)));
        Assert.Contains("<title>Better: test</title>", history);
        Assert.Contains(">-33.3% c6</text>", history);
    }

    [Fact]
    public void A_stress_test_and_a_search_draw_latency_against_load()
    {
        using var stress = new SimulatedTest();
        using var search = new SimulatedTest();
        PerfResult[] results =
        [
            stress.Serving(50).Run("Stages: { From: 10, Rate: 70, Duration: 60s }"),
            search.Serving(50).Search(CapacitySearchStrategy.Of(LoadModel.Open, null, 20, 100)),
        ];

        Assert.All(
            results,
            result =>
                Assert.Contains(
                    "latency-against-load.svg",
                    SvgReport.Files(new Report([result])).Select(file => file.Name)
                )
        );
    }

    [Fact]
    public void Odd_figures_give_sound_drawings()
    {
        double[][] samples =
        [
            [0, 0],
            [0, 5],
            [1e-6, 1e-6],
            [1e-6, 1e7],
            [3, 3, 3],
        ];

        foreach (
            var result in from before in samples
                          from after in samples
                          select BaselineComparison.Compare(
                              Make.Result(Make.Series("a", after)),
                              Make.Result(Make.Series("a", before)),
                              new()
                          )
        )
        {
            Assert.DoesNotMatch("NaN|Infinity|∞", HtmlReport.Content(new Report([result])).ToString());
            Assert.All(
                SvgReport.Files(new Report([result])),
                file => Assert.DoesNotContain("var(", XDocument.Parse(file.Text).ToString())
            );
        }
    }
}
