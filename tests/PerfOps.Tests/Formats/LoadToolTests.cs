using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;

namespace PerfOps.Tests.Formats;

public sealed class LoadToolTests
{
    [Fact]
    public void NBombers_global_row_is_the_scenario_and_no_further_step()
    {
        var result = Imports.Fixture("nbomber.csv");

        Assert.Equal(["buy/login", "buy/café", "dead"], result.Series.Select(row => row.Name));
        Assert.Equal((150, 52, null), (result.Total.Count, result.Total.Failed, result.Total.P95Ms));
        Assert.Equal(("buy", 60.5), (result.Iterations[0].Name, result.Iterations[0].P95Ms));
    }

    [Fact]
    public void A_row_in_which_all_failed_has_no_latency_and_cannot_pass()
    {
        var result = Imports.Fixture("nbomber.csv");

        Assert.Equal((null, 7.5), (result.Row("dead").P95Ms, result.Figure("dead", "failed_p95")));
        Assert.Equal(CheckVerdict.NoData, result.Judge("dead: p95 < 1s").Checks[0].Verdict);
        Assert.Equal(CheckVerdict.NoData, result.Judge("buy/login: p90 < 1s").Checks[0].Verdict);
    }

    [Fact]
    public void NBombers_older_columns_are_found_by_name()
    {
        var row = Imports
            .Read("95_percent,failed,step_name,scenario,request_count,test_name,rps\n8.5,1,get,api,11,t,2")
            .Row("api");

        Assert.Equal((11, 10, 8.5, 2), (row.Count, row.Ok, row.P95Ms, row.Rps));
    }

    [Theory]
    [InlineData("k6-export.json")]
    [InlineData("k6-summary.json")]
    public void Both_summaries_of_k6_tell_the_same(string file)
    {
        var result = Imports.Fixture(file);

        Assert.Equal(
            (200, 10, 19, 62.5, null),
            (result.Total.Count, result.Total.Failed, result.Total.Rps, result.Total.P95Ms, result.Total.P99Ms)
        );
        Assert.Equal((99, 90), (result.Row("http{name:pay}").P95Ms, result.Figure("http", "checks")));
        Assert.Equal(
            [("http_req_duration: p(95)<500", CheckVerdict.Pass), ("http_req_failed: rate<0.01", CheckVerdict.Fail)],
            result.Checks.Select(row => (row.Rule, row.Verdict))
        );
        Assert.Contains(result.Warnings, warning => warning.Contains("includes failed requests"));
    }

    [Fact]
    public void K6s_log_is_grouped_by_request_and_keeps_no_secret()
    {
        var result = Imports.Fixture("k6.jsonl");

        Assert.Equal(
            [("GET /café", 2, 0), ("POST pay", 1, 1)],
            result.Series.Select(row => (row.Name, row.Ok, row.Failed))
        );
        Assert.Equal((4, 20, 5), (result.DurationSeconds, result.Total.MinMs, result.Figure("total", "orders")));
        Assert.DoesNotContain("canary", ResultFile.Write(result));
    }

    [Fact]
    public void JMeters_CSV_is_read_with_or_without_its_header()
    {
        var text = Imports.Text("jmeter.csv");

        Assert.All([text, text[(text.IndexOf('\n') + 1)..]], one =>
        {
            var result = Imports.Read(one);
            Assert.Equal(["café", "pay, \"now\""], result.Series.Select(row => row.Name));
            Assert.Equal(
                (4, 1, 200, 1.5, 1100),
                (
                    result.Total.Count,
                    result.Total.Failed,
                    result.Total.MeanMs,
                    result.Total.Rps,
                    result.Total.BytesReceived
                )
            );
        });
    }

    [Fact]
    public void A_nested_sample_does_not_count_again()
    {
        var result = Imports.Fixture("jmeter.xml");

        Assert.Equal([("café", 1, 0), ("pay", 0, 1)], result.Series.Select(row => (row.Name, row.Ok, row.Failed)));
        Assert.Equal("Failed with HTTP 200", result.Errors[0].Cause);
    }

    [Fact]
    public void Locusts_figures_stay_within_their_extremes_and_an_idle_row_has_none()
    {
        var result = Imports.Fixture("locust.csv");

        Assert.Equal(
            (300, 10, 41, 96.5),
            (result.Total.Count, result.Total.ErrorPercent, result.Total.P95Ms, result.Total.P999Ms)
        );
        Assert.Equal((0, null), (result.Row("POST /idle").Count, result.Row("POST /idle").MeanMs));
        Assert.Contains(result.Warnings, warning => warning.Contains("includes failed requests"));
    }

    [Theory]
    [InlineData("nbomber.csv", "30.5,45.5", "40.5,45.5")]
    [InlineData("locust.csv", ",41,", ",61,")]
    [InlineData("k6-summary.json", "62.5", "92.5")]
    [InlineData("jmeter.csv", ",200,\"pay", ",900,\"pay")]
    public void A_foreign_file_serves_as_a_baseline(string file, string before, string after)
    {
        var result = BaselineComparison.Compare(
            Imports.Read(Imports.Text(file).Replace(before, after)),
            Imports.Fixture(file),
            new Tolerance()
        );

        Assert.Contains(result.Comparisons, row => row is { Metric: "p95", Verdict: ComparisonVerdict.Regressed });
    }
}
