using PerfOps.Comparison.Baselines;
using PerfOps.Formats.Results;
using PerfOps.Formats.Tolerances;
using PerfOps.Parsing;

namespace PerfOps.Tests.Formats;

public sealed class BudgetExperimentTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void What_a_baseline_does_not_state_is_unknown()
    {
        var result = ResultImporter.Read(Checkout.Path("tests/fixtures/stated-baseline.json"));

        var row = result.Series.Single(series => series.Name == "get_calendar");
        Assert.Equal((95.7, 25, 0), (row.P95Ms, row.Rps, row.ErrorPercent));
        Assert.Equal((null, null, null, null), (row.Count, row.P90Ms, row.MaxMs, result.Total.P95Ms));
        Assert.Equal(CheckVerdict.NoData, result.Judge("get_calendar: max < 1s").Checks[0].Verdict);
    }

    [Fact]
    public void The_zero_latency_of_a_scenario_that_always_failed_is_no_latency() =>
        Assert.Null(Read("""{"scenarios":[{"name":"a","p95Ms":0,"errorPercent":100}]}""").Series[0].P95Ms);

    [Theory]
    [InlineData("""{"scenarios":[{"name":"a","p95Ms":"NaN"}]}""", "scenarios[0].p95Ms: expected a number")]
    [InlineData("""{"scenarios":[{"name":"a","p95Ms":-1}]}""", "expected a number")]
    [InlineData("""{"scenarios":[{"p95Ms":1}]}""", "'name' is missing")]
    [InlineData("""{"scenarios":[{"name":"a","p95Ms":1},{"name":"a","p95Ms":2}]}""", "appears twice")]
    [InlineData("""{"generatedAt":"2026-01-01","scenarios":[]}""", "empty")]
    [InlineData("""{"Scenarios":[{"Steps":[]}]}""", "not a result")]
    [InlineData("""{"reportVersion":1}""", "is a report with no series")]
    [InlineData(" ", "is empty")]
    public void An_unusable_baseline_is_an_error(string json, string expected) =>
        Assert.Contains(expected, Make.Refusal(() => Read(json)));

    [Fact]
    public void A_thresholds_file_overrides_only_what_it_states()
    {
        var tolerance = ToleranceFile.Read(
            JsonParser.Parse("""{"MaxLatencyRegressionPercent":30,"failOnRegression":false}""", "t.json")
        );

        Assert.Equal(
            (30, 10, null, true),
            (
                tolerance.MaxRegressionPercent,
                tolerance.LimitFor(MetricCatalog.Rps).Percent,
                tolerance.MaxErrorPercent,
                tolerance.Advisory
            )
        );
    }

    [Fact]
    public void A_misspelt_threshold_is_refused() =>
        Assert.Contains(
            "Did you mean 'failOnRegression'?",
            Make.Refusal(() => ToleranceFile.Read(JsonParser.Parse("""{"failOnRegresion":false}""", "t.json")))
        );

    [Fact]
    public void The_projects_real_files_are_read()
    {
        var samples = Checkout.Path("../shared/samples/budgetexperiment");
        Assert.SkipUnless(Directory.Exists(samples), "The shared samples are not beside this checkout.");

        var result = ResultImporter.Read($"{samples}/baseline.json");
        var tolerance = ToleranceFile.Read(
            JsonParser.Parse(File.ReadAllText($"{samples}/perf-thresholds.json"), "t.json")
        );

        var calendar = result.Series.Single(row => row.Name == "get_calendar");
        Assert.Equal((4, 12.02, 9.14), (result.Series.Count, calendar.P95Ms, calendar.Rps));
        Assert.Equal(Verdict.Pass, BaselineComparison.Compare(result, result, tolerance).Verdict);
    }

    private PerfResult Read(string json) => ResultImporter.Read(folder.Write("baseline.json", json));
}
