using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Formats.Tolerances;
using PerfOps.Parsing;

namespace PerfOps.Tests.Formats;

public sealed class ReferenceFileTests
{
    [Theory]
    [InlineData("[{ input: { type: t }, tolerances: { min_time_regression: 0.1 } }]")]
    [InlineData("[{ input: { type: t }, tolerance: { type: x, content: { min_time_regression: 0.1 } } }]")]
    public void DiskANNs_checks_and_results_may_be_bare_lists(string checks)
    {
        static PerfResult Output(int least) =>
            Imports.Read(
                $$$"""[{"input":{"type":"t"},"results":[{"latencies":[{{{least}}},300],"percentiles":{"minimum":{{{least}}}}}]}]"""
            );

        var tolerance = ToleranceFile.Read(YamlParser.Parse(checks, "t.yaml"));

        Assert.Equal(Verdict.Pass, BaselineComparison.Compare(Output(102), Output(100), tolerance).Verdict);
        Assert.Equal(Verdict.Fail, BaselineComparison.Compare(Output(120), Output(100), tolerance).Verdict);
    }

    [Fact]
    public void Timings_of_several_sample_sizes_are_not_pooled() =>
        Assert.Equal(
            [("price [sample_size=100]", 2000), ("price [sample_size=10000]", 90_000)],
            Timings((100, 1), (10_000, 90), (100, 3)).Series.Select(row => (row.Name, row.MeanMs))
        );

    [Fact]
    public void A_timing_is_compared_only_with_those_of_its_own_size()
    {
        IEnumerable<ComparisonVerdict> Compare(PerfResult current, PerfResult baseline) =>
            BaselineComparison.Compare(current, baseline, new Tolerance()).Comparisons.Select(row => row.Verdict);

        Assert.Equal([ComparisonVerdict.NotComparable], Compare(Timings((100, 9)), Timings((10_000, 90))));
        Assert.Contains(ComparisonVerdict.Regressed, Compare(Timings((100, 9)), Timings((100, 1), (10_000, 90))));
    }

    [Fact]
    public void A_total_among_samples_is_no_series()
    {
        var result = Imports.Read("series,run,value,unit\na,1,10,ms\nSubtotal,,10,ms\na,2,12,ms\ntotal,3,22,\n");

        Assert.Equal(("a", 2, 11), (Assert.Single(result.Series).Name, result.Total.Count, result.Total.MeanMs));
        Assert.Contains("line 3: this row is a total", Assert.Single(result.Warnings));
    }

    [Fact]
    public void Names_that_differ_by_a_slip_are_pointed_out() =>
        Assert.Contains(
            "line 3: 'Pay.' and 'pay'",
            Imports.Read("series,run,value,unit\npay,1,1,s\nPay.,1,2,s").Warnings[0]
        );

    private static PerfResult Timings(params (int Size, int Seconds)[] entries) =>
        Imports.Read(
            $$"""{"price":[{{string.Join(',', entries.Select(one => $$"""{"raw_time":{{one.Seconds}},"sample_size":{{one.Size}}}"""))}}]}"""
        );
}
