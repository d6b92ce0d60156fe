using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;

namespace PerfOps.Tests.Formats;

/// <summary>What BenchmarkDotNet and criterion print or tabulate.</summary>
public sealed class BenchmarkTableTests
{
    private const string Older = "Join café(Size: 10) .NET 8.0";
    private const string Newer = "Join café(Size: 10) .NET 9.0";

    [Theory]
    [InlineData("benchmarkdotnet.md", "")]
    [InlineData("benchmarkdotnet.md", "// ***** BenchmarkRunner: Start   *****\n")]
    [InlineData("benchmarkdotnet.csv", "")]
    public void A_table_names_each_benchmark_by_its_parameters_and_job(string file, string before)
    {
        var result = Imports.Read(before + Imports.Text(file));

        Assert.Equal([Older, Newer, "Split"], result.Series.Select(row => row.Name));
        Assert.Equal(0.0012505, result.Row(Older).MeanMs.Value, 1e-12);
        Assert.Equal(0.0013, result.Row(Older).P95Ms.Value, 1e-12);
        Assert.Equal((1536, 0), (result.Figure(Older, "allocated"), result.Figure(Newer, "allocated")));
        Assert.Equal((null, 1), (result.Row(Older).MaxMs, result.Row("Split").Failed));
    }

    [Theory]
    [InlineData("Mean", "1.234,5 ms", "7,5 ms", 1234.5)]
    [InlineData("Mean", "1 234,5 ms", "NA", 1234.5)]
    [InlineData("Mean", "1,234 ms", "0,750 ms", 1.234)]
    [InlineData("Mean", "1,234 ms", "7.5 ms", 1234)]
    [InlineData("Mean", "1.234 ms", "2.500 ms", 1.234)]
    [InlineData("Mean", "2.5 μs", "NA", 0.0025)]
    [InlineData("Mean [s]", "1.5", "NA", 1500)]
    public void A_tables_numbers_are_read_in_its_culture(string title, string first, string second, double expected) =>
        Assert.Equal(
            expected,
            Imports.Read($"Method | {title}\n--- | ---\na | {first}\nb | {second}\n").Row("a").MeanMs.Value,
            1e-9
        );

    [Fact]
    public void A_remark_after_the_last_bar_is_no_value() =>
        Assert.Equal(2, Imports.Read("Method | Mean |\n--- | ---:|\na | 2.0 ms | the fastest\n").Total.MeanMs);

    [Fact]
    public void A_CSV_with_decimal_commas_reads_the_same_in_columns_with_and_without_a_unit()
    {
        var result = Imports.Read("Method;Mean;Error;Gen0;Allocated\na;1,25 ms;0,01 ms;0,0125;1,5 KB\n");

        Assert.Equal(1.25, result.Total.MeanMs);
        Assert.Equal((0.0125, 1536), (result.Figure("a", "gen0"), result.Figure("a", "allocated")));
    }

    [Theory]
    [InlineData("benchmarkdotnet.md", "900.0 ns", "9,000.0 ns")]
    [InlineData("criterion.txt", "750.00 ps", "7.5000 ns")]
    public void A_benchmark_with_no_median_is_compared_on_its_mean(string file, string before, string after)
    {
        var slower = Imports.Read(Imports.Text(file).Replace(before, after));

        var result = BaselineComparison.Compare(slower, Imports.Fixture(file), new Tolerance());

        Assert.Single(result.Comparisons, row => row is { Metric: "mean", Verdict: ComparisonVerdict.Regressed });
    }

    [Fact]
    public void Of_the_measurements_only_results_count_and_each_launch_is_a_run()
    {
        var result = Imports.Fixture("benchmarkdotnet-measurements.csv");

        Assert.Equal((2, 2), (result.Runs.Count, result.Row("Text.Join Size=10").Count));
        Assert.Equal(0.0002, result.Total.MeanMs.Value, 1e-12);
    }

    [Fact]
    public void Criterions_text_gives_its_estimates_and_no_changes()
    {
        var result = Imports.Read(Imports.Text("criterion.txt").Replace("750.00 ps", "\e[1m750.00 ps\e[0m"));

        Assert.Equal(
            [("parse/small", 0.75), ("parse/a rather long name/1024", 1250), ("sort", 2500.5)],
            result.Series.Select(row => (row.Name, Math.Round((row.MeanMs ?? row.P50Ms).Value * 1e6, 6)))
        );
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_cargo_bench_that_failed_cannot_pass() =>
        Assert.Equal(Verdict.Fail, Imports.Read(Imports.Text("criterion.txt") + "error: bench failed\n").Verdict);

    [Theory]
    [InlineData("criterion.jsonl")]
    [InlineData("criterion.csv")]
    [InlineData("criterion-sample.json")]
    public void Criterions_samples_are_divided_by_their_iterations(string file)
    {
        var row = Assert.Single(Imports.Fixture(file).Series);

        Assert.Equal((3, 200, 300), (row.Count, Math.Round(row.MeanMs.Value * 1e6), Math.Round(row.MaxMs.Value * 1e6)));
    }

    [Fact]
    public void Criterions_estimates_of_a_change_are_no_times()
    {
        const string Estimates = """ "mean": {"point_estimate": 2e6}, "median": {"point_estimate": 1e6} """;

        Assert.Equal(1, Imports.Read($$"""{ {{Estimates}}, "std_dev": {} }""").Total.P50Ms);
        Assert.Contains("of a change", Make.Refusal(() => Imports.Read($"{{ {Estimates} }}")));
    }

    [Theory]
    [InlineData("BenchmarkA 0 0 ns/op\n")]
    [InlineData("""{"context": {}, "benchmarks": [{"name": "a", "iterations": 0, "real_time": 0}]}""")]
    [InlineData("""{"benchmarks": [{"name": "a", "stats": {"rounds": 0, "mean": 0}}]}""")]
    [InlineData("""{"Benchmarks": [{"DisplayInfo": "a", "Statistics": {"N": 0, "Mean": 0}}]}""")]
    public void A_benchmark_that_never_ran_did_not_take_no_time(string text) =>
        Assert.Equal((1, null), (Imports.Read(text).Total.Failed, Imports.Read(text).Total.MeanMs));
}
