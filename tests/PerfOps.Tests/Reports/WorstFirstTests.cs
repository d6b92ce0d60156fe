using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using AngleSharp.Html.Parser;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Gates;
using PerfOps.Outputs.Webhooks;
using PerfOps.Reports.Charts;
using PerfOps.Reports.Model;
using PerfOps.Reports.Terminal;
using static PerfOps.Tests.Reports.Planted;
using static PerfOps.Tests.Reports.ReportOutputs;

namespace PerfOps.Tests.Reports;

public class WorstFirstTests
{
    public static TheoryData<int, int> Plantings =>
        [(3, 1), (200, 2), .. Enumerable.Range(3, 6).Select(seed => (new Random(seed).Next(2, 201), seed))];

    [Theory]
    [Slow]
    [MemberData(nameof(Plantings))]
    public void The_worst_series_leads_every_text(int count, int seed) =>
        Assert.All(
            Leads(Slowdown(count, seed, byRule: seed % 2 == 1)),
            lead => Assert.Equal(Culprit, Regex.Match(lead.Text, @"culprit|page\d+").Value)
        );

    [Theory]
    [Slow]
    [MemberData(nameof(Plantings))]
    public void The_first_cause_is_in_the_lead_of_every_text(int count, int seed) =>
        Assert.All(Leads(Errors(count, seed)), lead => Assert.Contains($"{FirstCause} in {Culprit}, at 3s", lead.Text));

    [Fact]
    public void Each_series_gets_one_line_and_a_cut_says_how_many_are_left_out()
    {
        static PerfResult Of(params double[] times) =>
            Make.Result([.. times.Select((time, index) => Make.Steady($"s{index}", time))]);

        var lines = BaselineComparison
            .Compare(Of(70, 80, 30, 450, 90), Of(30, 30, 30, 30, 30), new Tolerance())
            .Headlines;

        Assert.Matches(@"^s3: p50 went from 30 ms to 450 ms .* It also fails on p95, p99\.$", lines.Lead);
        Assert.Equal(["s4: p", "s1: p", "And 1"], lines.Further(2).Select(line => line[..5]));
        Assert.EndsWith("And 9 more failures.", lines.Summary);
    }

    [Fact]
    public void An_outage_outranks_any_slowdown_and_a_few_errors_do_not()
    {
        var result = Make.Result(
            Make.Steady("few", 1, 98, failed: 2),
            Make.Steady("slow", 9000),
            Make.Steady("down", 1, 10, failed: 90)
        );

        Assert.Equal(
            ["down", "slow", "few"],
            result.Judge("errors < 1%", "p50 < 5ms").Findings.Select(row => row.Series)
        );
    }

    [Theory]
    [InlineData(32)]
    [InlineData(200)]
    public void Among_many_series_the_slowest_is_drawn_first_and_has_a_timeline(int count)
    {
        var result = ResultFile.Read(ResultFile.Write(Run(count)), "saved");

        Assert.Equal(Culprit, DistributionCharts.Of(result).First().Series);
        Assert.Equal(Culprit, SeriesTimelineCharts.Of(result).First().Series);
        Assert.Contains($"The worst 30 of {count} series.", Render("Html", result));
        Assert.Matches($"Max ms\n{Culprit} ", new TerminalView(false).Render(result));
    }

    [Fact]
    public void A_cause_begins_on_the_axis_of_the_charts_in_later_runs_too()
    {
        using var test = new SimulatedTest();
        test.On("api", _ => test.Second < 14 ? 0.01 : -0.01);

        var result = test.Run("Rate: 10\nDuration: 10s\nRepeat: 2");

        Assert.Equal(14, Assert.Single(result.Errors).FirstSeconds.Value, 0.2);
    }

    [Fact]
    public void A_log_tells_when_each_cause_began()
    {
        var rows = Enumerable
            .Range(0, 100)
            .Select(tick =>
                $"{1766000000000 + (100 * tick)},10,{(tick % 2 == 0 ? "a" : "b")},"
                + (
                    tick == 31 ? "502,false"
                    : tick > 60 ? "503,false"
                    : "200,true"
                )
            );

        var result = Imports.Read(
            string.Join('\n', rows.Reverse().Prepend("timeStamp,elapsed,label,responseCode,success")) + "\n"
        );

        Assert.Equal(
            [("HTTP 502", "b"), ("HTTP 503", "b")],
            result.ErrorCauses.Select(cause => (cause.Cause, cause.Series))
        );
        var slice = result.Timeline.First(row => row.Failed > 0);
        Assert.InRange(
            result.ErrorCauses[0].FirstSeconds.Value,
            slice.StartSeconds,
            slice.StartSeconds + slice.DurationSeconds
        );
    }

    [Fact]
    public void A_run_that_failed_on_errors_shows_their_causes_before_its_latency()
    {
        var page = new HtmlParser().ParseDocument(Render("Html", Errors(200, seed: 1)));

        Assert.Equal(["Errors", "Timeline"], page.QuerySelectorAll("h2").Take(2).Select(title => title.TextContent));
        Assert.Equal(FirstCause, page.QuerySelector("#errors td").TextContent);
        Assert.Equal($"{FirstCause} began", page.QuerySelector("figure .flag").TextContent);
    }

    [Fact]
    public void A_figure_of_a_typical_run_has_a_name_of_its_own()
    {
        var result = BaselineComparison.Compare(Make.Repeats(4, 4, 9), Make.Repeats(40, 41, 64), new Tolerance());

        var page = new HtmlParser().ParseDocument(Render("Html", result));

        Assert.Contains("typical p95", page.QuerySelectorAll(".change i").Select(label => label.TextContent));
        Assert.StartsWith("in a typical run, p95", result.Comparisons.Single(row => row.Metric == "p95").Reason);
        Assert.DoesNotContain("p95 64", page.Body.TextContent);
        Assert.Null(Suite(2).Comparisons.FirstOrDefault(row => row.IsOfTypicalRun is not null));
    }

    [Fact]
    public void A_row_that_passes_within_the_noise_is_not_green_and_has_no_bar_beyond_its_limit()
    {
        static PerfResult Of(double slowest) =>
            Make.Result(Make.Series("api", [.. Enumerable.Repeat(10, 59), slowest]));

        var result = BaselineComparison.Compare(Of(60), Of(11), new Tolerance());

        var tail = result.Comparisons.Single(row => row.Metric == "p99");
        Assert.Equal((ComparisonVerdict.Unchanged, null), (tail.Verdict, tail.LowPercent));
        var row = new HtmlParser().ParseDocument(Render("Html", result)).QuerySelector(".change.none");
        Assert.Contains("Within noise", row.TextContent);
        Assert.Empty(row.QuerySelectorAll(".beyond, .interval"));
    }

    [Fact]
    public void The_CSV_report_holds_the_comparisons()
    {
        var header = Render("Csv", Suite(3)).Split('\n')[0].Split(',');

        var row = header.Zip(Csv(Suite(3)).Rows.First().Cells).ToDictionary();
        Assert.Equal(
            ("série 3", "Fail", "Regressed", "100"),
            (row["Name"], row["Verdict"], row["p95_Verdict"], row["p95_ChangePercent"])
        );
    }

    [Fact]
    public void A_target_that_was_down_is_not_compared_on_its_speed()
    {
        var down = Make.Result(Make.Run(Make.Series("api", [], failed: 9)) with { Engine = "General" });

        var result = BaselineComparison.Compare(
            down,
            Make.Result(Make.Run(Make.Steady("api", 5)) with { Engine = "Lean" }),
            new Tolerance()
        );

        Assert.Equal(Verdict.Fail, result.Verdict);
        Assert.Equal(["errors"], result.Comparisons.Select(row => row.Metric));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_search_leads_with_what_held_what_broke_and_what_ran_out()
    {
        static Run Watched(Run run) =>
            run with
            {
                Resources =
                [
                    new("db_cpu", "%", SparseHistogramBuilder.Of([Math.Min(97, run.Iterations.Started / 4.0)]), []),
                ],
            };

        var result = ResultFile.Read(ResultFile.Write(Shedding(change: Watched)), "saved");

        Assert.All(
            Leads(result),
            lead =>
                Assert.Matches(
                    @"hold up to 60/s\. At 80/s: api: the error rate .* HTTP 503 \(\d+\)\. What ran out was db.?_cpu, at 97%",
                    lead.Text
                )
        );
        Assert.Equal([25, 50, 75, 97, 97], result.Trials.Select(row => row.Resources["db_cpu"]));
        var charts = LoadCharts.Of(result).ToList();
        Assert.Equal(
            ["Latency against load", "Errors against load", "Target's db_cpu against load"],
            charts.Take(3).Select(chart => chart.Title)
        );
        Assert.Equal(["p95", "p95 limit, 50 ms", "p50", "broke"], charts[0].Keys.Select(key => key.Label));
    }

    [Fact]
    public void A_capacity_whose_limit_was_not_found_is_at_least_so_much_everywhere()
    {
        var result = Shedding(ceiling: 40).Judge("capacity >= 50");

        var page = new HtmlParser().ParseDocument(Render("Html", result));

        Assert.StartsWith("total: capacity is at least 40", result.Summary);
        Assert.All(
            [".tiles", "figure .flag", "#checks"],
            part => Assert.Contains("at least", page.QuerySelector(part).TextContent)
        );
    }

    [Fact]
    public void A_history_opens_with_its_change_in_a_metric_that_only_a_rule_names()
    {
        var report = Nights();

        Assert.Equal(Verdict.Pass, report.Worst.Verdict);
        Assert.All(
            ["Html", "Markdown", "Compact", "CompactJson", "Svg"],
            format =>
                Assert.Matches(
                    @"^culprit: p90 rose from [\d.]+ ms to [\d.]+ ms .* on 2026-03-20, at commit c0ffee19",
                    Regex
                        .Match(Regex.Replace(Render(format, report), "(?s)^.*</style>", ""), "(culprit|page\\d):.*")
                        .Value
                )
        );
        var first = TrendCharts.Of(TestTrend.In(report)[0]).First();
        Assert.Equal("culprit: p90", first.Title);
        Assert.Equal(["p90 limit, 95 ms", "level", "p90", "outage"], first.Keys.Select(key => key.Label));
        Assert.Contains("culprit: p90<", PerfOps.Reports.Formats.Svg.SvgReport.FirstCharts(report, 1));
    }

    /// <summary>The first thing that each output says after its title.</summary>
    private static List<(string Output, string Text)> Leads(PerfResult result)
    {
        var report = new Report([result]);
        string Chat(WebhookKind kind) => new Webhook(kind, null).Body(report);
        var csv = Csv(result);
        var junit = Xml("JUnit", result).Descendants("testcase").First();
        using var book = Workbook(result);
        return
        [
            (
                "console",
                string.Join(
                    ' ',
                    new TerminalView(false).Render(result).Split('\n').Skip(1).TakeWhile(line => line.Length > 0)
                )
            ),
            ("gate", GateDecision.FindFailure([result], strict: false)?.Message.Split('\n')[1] ?? result.Summary),
            ("Html", new HtmlParser().ParseDocument(Render("Html", result)).QuerySelector("header p").TextContent),
            ("Markdown", Render("Markdown", result).Split('\n')[2]),
            ("Compact", Render("Compact", result).Split('\n')[0]),
            ("CompactJson", (string)JsonNode.Parse(Render("CompactJson", result))["summary"]),
            ("Json", (string)JsonNode.Parse(Render("Json", result))["summary"]),
            ("JUnit", junit.Value),
            ("Csv", string.Join(' ', csv.Rows.First().Cells)),
            ("Excel", string.Join(' ', Sheet(book, "Summary")[1])),
            ("Svg", string.Join(' ', Xml("Svg", result).Descendants().Where(IsLead).Select(line => line.Value))),
            ("Slack", (string)JsonNode.Parse(Chat(WebhookKind.Slack))["text"]),
            (
                "Teams",
                (string)
                    JsonNode.Parse(Chat(WebhookKind.Teams))["attachments"][0]["content"]["body"][0]["inlines"][0][
                        "text"
                    ]
            ),
        ];
    }

    private static bool IsLead(XElement element) => (string)element.Attribute("class") == "lead";
}
