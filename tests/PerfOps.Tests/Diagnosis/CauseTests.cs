using AngleSharp.Html.Parser;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Reports.Formats.Html;
using PerfOps.Reports.Formats.Markdown;
using PerfOps.Reports.Model;

namespace PerfOps.Tests.Diagnosis;

public sealed class CauseTests
{
    private static readonly Operation Lines = Traced(WorkKind.Query, "select lines", 1, calls: 1);

    [Fact]
    public void More_queries_are_named_with_their_count_and_the_driver_s_own_time_is_not_named_again()
    {
        var compared = Compare(
            Explained(2, [Lines, Method("Store.Rows", 0.2)]),
            Explained(6, [Lines with { Calls = 10, Ms = 5 }, Method("Store.Rows", 2)])
        );

        var cause = Assert.Single(compared.Causes);
        Assert.Equal("10 queries a request, up from 1 (+4 ms): 10 × select lines", cause.Summary);
        Assert.Equal((WorkKind.Query, 1, 10, 100), (cause.Kind, cause.Baseline, cause.Current, cause.ExplainedPercent));
    }

    [Fact]
    public void More_queries_fail_though_the_time_is_the_same()
    {
        var compared = Compare(Explained(2, [Lines]), Explained(2, [Lines with { Calls = 2 }]));

        Assert.Equal(
            ("queries", "CountRose"),
            (compared.Comparisons.Single(row => row.Severity == Verdict.Fail).Metric, compared.Findings[0].Code)
        );
        Assert.Null(Assert.Single(compared.Causes).ExplainedPercent);
        Assert.DoesNotContain(compared.Warnings, warning => warning.Contains("would judge that"));
    }

    [Fact]
    public void A_count_that_varies_with_the_data_fails_only_on_a_real_rise()
    {
        var random = new Random(1);
        PerfResult Drawn(int more) =>
            Explained(2, [Lines], [.. Enumerable.Range(0, 100).Select(_ => (double)random.Next(1, 11) + more)]);
        ComparisonRow Row(int more) =>
            Compare(Drawn(0), Drawn(more)).Comparisons.Single(row => row.Metric == "queries");

        Assert.DoesNotContain(Enumerable.Range(0, 200).Select(_ => Row(0)), row =>
            row.Verdict == ComparisonVerdict.Regressed
        );
        Assert.True(
            Row(3) is { Verdict: ComparisonVerdict.Regressed, LowPercent: > 0 } risen
                && risen.LowPercent < risen.HighPercent
        );
    }

    [Fact]
    public void Counts_that_have_gone_do_not_pass()
    {
        var untraced = Make.Result(Make.Run(Make.Steady("api", 2)) with { Work = [] });

        Assert.Equal(
            ComparisonVerdict.NotComparable,
            Compare(Explained(2, [Lines]), untraced).Comparisons.Single(row => row.Metric == "queries").Verdict
        );
    }

    [Fact]
    public void What_is_not_slower_has_no_cause() =>
        Assert.Empty(
            Compare(Explained(2, [Method("Store.Rank", 0.1)]), Explained(2, [Method("Store.Rank", 1.5)])).Causes
        );

    [Fact]
    public void Causes_are_ranked_by_the_time_that_they_explain()
    {
        var allocation = new Operation(WorkKind.Allocation, "Store.Export", 1, 0) { Bytes = 8 << 20 };

        var compared = Compare(
            Explained(2, [Lines]),
            Explained(
                12,
                [
                    Lines with
                    {
                        Ms = 3,
                    },
                    Method("Store.Rank", 5),
                    allocation,
                    Method("Store.Export", 2) with
                    {
                        Detail = Operation.Runtime,
                    },
                    Method("Store.Log", 0.1),
                ]
            )
        );

        Assert.Equal(
            [(WorkKind.Method, 50), (WorkKind.Allocation, 30), (WorkKind.Query, 20)],
            compared.Causes.Select(cause => (cause.Kind, Math.Round(cause.ExplainedPercent.Value / 10) * 10))
        );
    }

    [Theory]
    [InlineData("Store.Products;Store.Price", "Store.Products")]
    [InlineData("Store.Products", "Store.Products;Store.Price")]
    public void Time_that_inlining_has_moved_is_no_cause(string before, string after)
    {
        var compared = Compare(
            Explained(2, [Method(before, 1)]),
            Explained(4, [Method(after, 1), Method("Store.Products;Store.Rank", 1.5)])
        );

        Assert.Equal("Store.Rank", Assert.Single(compared.Causes).Name);
    }

    [Fact]
    public void Growth_within_the_scatter_is_no_cause_and_the_result_says_what_would_help()
    {
        var compared = Compare(Explained(2, [Lines]), Explained(6, [Lines with { Ms = 3, MsError = 1 }]));

        Assert.Empty(compared.Causes);
        Assert.Contains(compared.Warnings, warning =>
            warning.StartsWith("No cause was found for why api is slower. The rest", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_baseline_that_was_not_explained_makes_nothing_new()
    {
        var compared = Compare(Make.Result(Make.Steady("api", 2)), Explained(6, [Lines with { Ms = 5 }]));

        Assert.Empty(compared.Causes);
        Assert.Contains(compared.Warnings, warning =>
            warning.EndsWith("Record the baseline with -Explain too.", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Causes_outlast_the_files_and_their_names_stay_text()
    {
        const string Name = "</script><img src=x> ##[error] `a` [b](c)";
        var baseline = ResultFile.Read(ResultFile.WriteBaseline(Explained(2, [Lines])), "baseline.json");
        var compared = Compare(baseline, Explained(9, [Lines, Traced(WorkKind.Call, Name, 3, 1), Method(Name, 4)]));

        var report = new Report([ResultFile.Read(ResultFile.Write(compared), "result.json")]);

        var page = new HtmlParser().ParseDocument(new HtmlReport().Render(report));
        Assert.Equal(2, report.Worst.Causes.Count(cause => cause.Name == Name));
        Assert.StartsWith(HtmlReport.Script, Assert.Single(page.QuerySelectorAll("script, img")).TextContent);
        Assert.Contains(page.QuerySelectorAll(".frame > span"), label => label.TextContent == Name);
        Assert.DoesNotMatch(@"<img|##\[|[^\\]\]\(c", new MarkdownReport().Render(report));
    }

    private static Operation Traced(WorkKind kind, string name, double ms, double calls) =>
        new(kind, name, ms, 0.01) { Calls = calls };

    // It may be named by its whole stack.
    private static Operation Method(string name, double ms) => new(WorkKind.Method, name, ms, 0.01);

    private static PerfResult Compare(PerfResult baseline, PerfResult current) =>
        BaselineComparison.Compare(current, baseline, new Tolerance());

    private static PerfResult Explained(double ms, Operation[] operations, double[] queries = null)
    {
        queries ??=
        [
            .. Enumerable.Repeat(operations.Where(one => one.Kind == WorkKind.Query).Sum(one => one.Calls.Value), 50),
        ];
        var counts = new CustomMetric("", MetricDirection.LowerIsBetter, SparseHistogramBuilder.Of(queries));
        var innermost = operations.Select(one => one with { Name = one.Name.Split(';')[^1] });
        var work = new SeriesWork("api", [.. innermost, Traced(WorkKind.Span, Operation.OwnCode, 0.5, 1)])
        {
            Requests = 50,
            Traced = 50,
            TracedMs = ms,
            Stacks = operations.Where(one => one.Kind == WorkKind.Method).ToDictionary(one => one.Name, one => one.Ms),
        };
        return Make.Result(
            Make.Run(
                Make.Steady("api", ms) with
                {
                    Custom = new Dictionary<string, CustomMetric> { ["queries"] = counts },
                }
            ) with
            {
                Work = [work],
            }
        );
    }
}
