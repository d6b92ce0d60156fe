using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;

namespace PerfOps.Tests.Formats;

public sealed class BenchmarkToolTests
{
    [Theory]
    [InlineData("benchmarkdotnet.json", "Sort.Quick(N: 10)", 1, "p95", 146e-6)]
    [InlineData("benchmarkdotnet.json", "Sort.Quick(N: 10)", 1, "allocated", 64)]
    [InlineData("benchmarkdotnet.json", "Sort.Quick(N: 10)", 1, "gen0", 2)]
    [InlineData("benchmarkdotnet.json", "Sort.Merge", 2, "max", 400e-6)]
    [InlineData("benchmarkdotnet.json", "Sort.Broken", 1, "errors", 100)]
    [InlineData("pytest.json", "t.py::test_a[5]", 1, "p50", 1.5)]
    [InlineData("pytest.json", "t.py::test_a[5]", 1, "count", 400)]
    [InlineData("google.json", "BM_copy/8", 2, "mean", 0.003)]
    [InlineData("google.json", "BM_copy/8", 2, "bytes_per_second", 3e6)]
    [InlineData("google.json", "BM_bad", 1, "errors", 100)]
    [InlineData("jmh.json", "a.B.read size=8", 2, "mean", 2500)]
    [InlineData("jmh.json", "a.B.read size=8", 2, "gc_alloc_rate_norm", 24)]
    [InlineData("jmh.json", "a.B.write", 1, "mean", 0.003)]
    [InlineData("hyperfine.json", "gzip -1 a", 3, "mean", 200)]
    [InlineData("hyperfine.json", "gzip -1 a", 3, "failed", 1)]
    [InlineData("go.txt", "example.test/v3/middleware/one BenchmarkAppendMessageItem/size=8-4", 2, "mean", 0.002)]
    [InlineData("go.txt", "example.test/v3/middleware/one BenchmarkAppendMessageItem/size=8-4", 2, "allocations", 2)]
    [InlineData("go.txt", "example.test/v3/middleware/two BenchmarkAppendMessageItem/size=8-4", 1, "mean", 0.0009)]
    [InlineData("o1js.json", "hash/run", 1, "provetime", 6500)]
    [InlineData("quactuary.json", "price", 3, "normalized_time", 40)]
    public void Runs_and_figures_are_the_files(string file, string series, int runs, string metric, double expected)
    {
        var result = Imports.Fixture(file);

        Assert.Equal(runs, result.Summaries.Single(one => one.Name == series).Runs.Count);
        Assert.Equal(expected, result.Figure(series, metric).Value, expected * 1e-9);
    }

    [Fact]
    public void Trimmed_samples_give_no_percentile() => Assert.Null(Imports.Fixture("pytest.json").Series[0].P99Ms);

    [Theory]
    [InlineData("benchmarkdotnet.json", "N", "10")]
    [InlineData("pytest.json", "n", "5")]
    [InlineData("google.json", "arg0", "8")]
    [InlineData("jmh.json", "size", "8")]
    [InlineData("hyperfine.json", "level", "1")]
    [InlineData("go.txt", "size", "8")]
    public void Parameters_are_kept(string file, string name, string value) =>
        Assert.Equal(value, Imports.Fixture(file).Summaries[0].Parameters.Value.GetProperty(name).ToString());

    [Fact]
    public void Less_throughput_is_a_regression()
    {
        var slower = Imports.Read(Imports.Text("jmh.json").Replace("ops/ms", "ops/s"));

        var rows = BaselineComparison.Compare(slower, Imports.Fixture("jmh.json"), new Tolerance()).Comparisons;

        Assert.Equal(ComparisonVerdict.Regressed, rows.First(row => row.Series == "a.B.read size=8").Verdict);
    }

    [Theory]
    [InlineData("5000", "5000", Verdict.Pass)]
    [InlineData("5000", "4999", Verdict.Fail)]
    [InlineData("3c4d", "3c4e", Verdict.Fail)]
    [InlineData("6.5", "6.6", Verdict.Pass)]
    [InlineData("6.5", "9.5", Verdict.Fail)]
    public void Digests_and_rows_of_o1js_match_exactly_and_times_within_the_limit(
        string before,
        string after,
        Verdict verdict
    ) =>
        Assert.Equal(
            verdict,
            BaselineComparison
                .Compare(
                    Imports.Read(Imports.Text("o1js.json").Replace(before, after)),
                    Imports.Fixture("o1js.json"),
                    new Tolerance()
                )
                .Verdict
        );

    [Fact]
    public void A_Go_run_that_failed_cannot_pass() =>
        Assert.Equal(
            Verdict.Fail,
            Imports.Read(Imports.Text("go.txt") + "FAIL\tex/b [build failed]\n").Judge("p95 < 1s").Verdict
        );

    [Fact]
    public void A_header_in_a_command_keeps_no_secret() =>
        Assert.DoesNotContain(
            "canary",
            Imports
                .Read(
                    """{"results":[{"command":"curl -H 'Authorization: Bearer canary' -u me:canary h","times":[1]}]}"""
                )
                .Series[0]
                .Name
        );

    [Fact]
    public void Commands_that_differ_only_by_a_secret_stay_apart()
    {
        var result = Imports.Read(
            """{"results":[{"command":"curl h/?token=one1","times":[1]},{"command":"curl h/?token=two2","times":[2]}]}"""
        );

        Assert.Equal([1000, 2000], result.Series.Select(row => row.MeanMs));
        Assert.DoesNotContain("two2", ResultFile.Write(result));
    }
}
