using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Formats.Results;
using PerfOps.Formats.Results.DiskAnn;
using PerfOps.Formats.Tolerances;
using PerfOps.Parsing;

namespace PerfOps.Tests.Formats;

public sealed class ToleranceFileTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("{}", "")]
    [InlineData("Series: { Name: 'sm*', Metrics: { p50: 5% } }", "small p50")]
    [InlineData("Series: { Parameters: { Size: 1000 }, Metrics: { median: 5 } }", "large p50")]
    [InlineData("Series: { Metrics: { p50: { MaxRegressionPercent: 5, Floor: 2ms } } }", "large p50")]
    [InlineData("Series: { Metrics: { rows: Exact } }", "small rows")]
    [InlineData("Series: { Metrics: { hits: { MaxRegressionPercent: 1 } } }", "")]
    [InlineData("Series: { Metrics: { hits: { MaxRegressionPercent: 1, Direction: HigherIsBetter } } }", "large hits")]
    [InlineData("{ MaxRegressionPercent: 5, Series: { Name: small, Metrics: { p50: 20 } } }", "large p50")]
    public void An_entry_overrides_only_what_it_states(string yaml, string regressed) =>
        Assert.Equal(regressed, Regressions(Compare(yaml)));

    [Theory]
    [InlineData("Series: { Name: smal, Metrics: { p50: 50 } }", "Did you mean 'small'?")]
    [InlineData("Series: { Metrics: { rwos: Exact } }", "has a figure for rwos")]
    [InlineData("Series: [{ Name: small }, { Name: '*' }]", "'small' matches 2 entries")]
    [InlineData("Series: { Name: large, Rules: p50 < 0.1s }", "large: p50 is 110 ms")]
    public void A_limit_that_is_breached_or_could_not_be_applied_fails(string yaml, string expected)
    {
        var result = Compare(yaml);

        Assert.Equal(Verdict.Fail, result.Verdict);
        Assert.Contains(expected, result.Summary);
    }

    [Fact]
    public void A_floor_needs_a_unit_and_the_parameter_beats_it()
    {
        var limits = Read("Series: { Metrics: { p50: { Floor: 100ms } } }");

        Assert.Contains("a unit", Make.Refusal(() => Read("Floor: 5")));
        Assert.Equal(
            [Verdict.Warn, Verdict.Fail],
            new[] { limits, limits.WithFloor(1) }.Select(one =>
                BaselineComparison.Compare(Make.Timed(140, 140, 140), Make.Timed(100, 100, 100), one).Verdict
            )
        );
    }

    [Fact]
    public void The_direction_of_plain_values_holds_for_their_median()
    {
        PerfResult Of(int score) =>
            ResultImporter.Read(folder.Write("a.csv", $"series,run,value,unit\na,1,{score},points"));

        var limits = Read("Series: { Metrics: { value: { Direction: HigherIsBetter } } }") with { Metrics = ["p50"] };

        Assert.Equal("a p50", Regressions(BaselineComparison.Compare(Of(50), Of(100), limits)));
    }

    [Fact]
    public void Every_fault_of_a_file_is_reported_at_once()
    {
        var message = Make.Refusal(() =>
            Read("Methd: Welch\nSeries:\n- Metrics: { p95: soon }\n- Metrics: { p95: { Floor: 2KB } }\n- Rules: p95 <<")
        );

        Assert.Equal(["1", "3", "4", "5"], message.Split('\n').Select(line => line.Split(' ', ':')[2]).Order());
    }

    [Theory]
    [InlineData("{}", true)]
    [InlineData("{ a: { b: 1.0 } }", true)]
    [InlineData("{ list: [1, { x: 2 }] }", true)]
    [InlineData("{ list: [{ x: 2 }] }", false)]
    [InlineData("{ list: [1, {}, 3, 4] }", false)]
    [InlineData("{ a: { b: '1' } }", false)]
    [InlineData("{ absent: null }", false)]
    public void Objects_match_as_subsets_and_arrays_as_ordered_prefixes(string wanted, bool matches)
    {
        var jobs = DiskAnnOutputFormat.JobsOf(
            YamlParser.Parse(
                "jobs: [{ type: t, content: { a: { b: 1, c: 2 }, list: [1, { x: 2, y: 3 }, 3] } }]",
                "input"
            )
        );

        var problems = ToleranceValidator.Problems(
            Read($"checks: [{{ input: {{ type: t, content: {wanted} }}, tolerance: {{ content: null }} }}]"),
            jobs
        );

        Assert.Equal(matches ? 0 : 2, problems.Count());
    }

    [Theory]
    [InlineData(
        "{ qps_regression: 0.1, recall_regression: 0.01, mean_comps_regression: 0.01 }",
        91,
        0.95,
        "job 0/search/per_l 0 recall"
    )]
    [InlineData("{ qps_regression: 0.1, recall_regression: 0.01 }", 89, 0.99, "job 0/search/per_l 0 qps")]
    [InlineData("null", 101, 0.97, "job 0/search/per_l 0 qps")]
    public void DiskANN_tolerances_are_fractions_and_none_means_equal(
        string content,
        double qps,
        double recall,
        string regressed
    )
    {
        PerfResult Output(double speed, double found) =>
            ResultImporter.Read(
                folder.Write(
                    "out.json",
                    FormattableString.Invariant(
                        $$"""[{ "input": { "type": "t" }, "results": { "search": { "threads": 4, "per_l": [{ "qps": {{speed}}, "recall": {{found}}, "mean_comparisons": 7 }] } } }]"""
                    )
                )
            );

        var result = BaselineComparison.Compare(
            Output(qps, recall),
            Output(100, 0.97),
            Read($"checks: [{{ input: {{ type: t }}, tolerance: {{ content: {content} }} }}]")
        );

        Assert.Equal(regressed, Regressions(result));
        Assert.Empty(result.Checks);
    }

    [Fact]
    public void DiskANNs_real_files_are_read()
    {
        var samples = Checkout.Path("../shared/samples/diskann");
        Assert.SkipUnless(Directory.Exists(samples), "The shared samples are not beside this checkout.");
        DataNode Open(string name) => JsonParser.Parse(File.ReadAllText($"{samples}/{name}.json"), name);

        var output = ResultImporter
            .Read($"{samples}/inmem-output.json")
            .Judge("job 0/knn 0: recall.average == 0.975", "job 0/build: distance == 2867876");

        Assert.Equal(
            Verdict.Pass,
            BaselineComparison.Compare(output, output, ToleranceFile.Read(Open("inmem-tolerances"))).Verdict
        );
        Assert.Empty(
            ToleranceValidator.Problems(
                ToleranceFile.Read(Open("disk-index-tolerances")),
                DiskAnnOutputFormat.JobsOf(Open("disk-index-input"))
            )
        );
    }

    private static Tolerance Read(string yaml) => ToleranceFile.Read(YamlParser.Parse(yaml, "limits.yaml"));

    private static string Regressions(PerfResult result) =>
        string.Join(
            ", ",
            result
                .Comparisons.Where(row => row.Verdict == ComparisonVerdict.Regressed)
                .Select(row => $"{row.Series} {row.Metric}")
        );

    private PerfResult Compare(string yaml)
    {
        PerfResult Of(int small, int large, int rows, int hits) =>
            ResultImporter.Read(
                folder.Write(
                    "a.csv",
                    $"series,run,metric,value,unit,size\nsmall,1,,{small},ms,10\nlarge,1,,{large},ms,1000\nsmall,1,rows,{rows},,10\nlarge,1,hits,{hits},,1000"
                )
            );

        return BaselineComparison.Compare(Of(11, 110, 99_999, 95), Of(10, 100, 100_000, 100), Read(yaml));
    }
}
