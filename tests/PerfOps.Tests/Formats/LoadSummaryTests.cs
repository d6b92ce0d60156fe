namespace PerfOps.Tests.Formats;

/// <summary>What Artillery, Locust, NBomber and wrk say about a whole run.</summary>
public sealed class LoadSummaryTests
{
    [Theory]
    [InlineData("artillery-1.json")]
    [InlineData("artillery-2.json")]
    public void Artillerys_bad_statuses_and_missing_responses_are_failures(string file)
    {
        var result = Imports.Fixture(file);

        Assert.Equal(
            (200, 20, 7, 18, 61),
            (result.Total.Count, result.Total.Failed, result.Total.Dropped, result.Total.Rps, result.Total.P95Ms)
        );
        Assert.Equal(12, result.Figure("http", "orders"));
    }

    [Fact]
    public void Artillerys_endpoints_are_series_and_a_failed_expectation_fails()
    {
        var result = Imports.Read(Imports.Text("artillery-2.json").Replace("orders", "plugins.expect.failed"));

        var pay = result.Row("/v1.0/pay");
        Assert.Equal(
            (100, 20, 80, Verdict.Fail),
            (pay.Count, pay.Failed, pay.P95Ms, Assert.Single(result.Checks).Severity)
        );
    }

    [Fact]
    public void An_Artillery_test_with_no_HTTP_counts_its_users()
    {
        var result = Imports.Read("""{"aggregate": {"counters": {"vusers.created": 9, "vusers.failed": 2}}}""");

        Assert.Equal((9, 2), (result.Row("vusers").Count, result.Total.Failed));
    }

    [Fact]
    public void Locusts_history_ends_with_the_totals_and_has_a_timeline()
    {
        var result = Imports.Fixture("locust-history.csv");

        Assert.Equal(
            (100, 10, 45, 44),
            (result.Total.Count, result.Total.Failed, result.Total.Rps, result.Total.P95Ms)
        );
        Assert.Equal([(30, 0), (60, 10)], result.Timeline.Select(row => (row.Ok, row.Failed)));
        Assert.Contains(result.Warnings, warning => warning.Contains("ends before its run did"));
    }

    [Fact]
    public void Percentiles_of_Locusts_last_seconds_are_not_those_of_the_run()
    {
        var result = Imports.Read(Imports.Text("locust-history.csv").Replace("21,44,150", "9,12,15"));

        Assert.Equal((21, null), (result.Total.P50Ms, result.Total.P95Ms));
    }

    [Fact]
    public void Locusts_full_history_has_a_series_for_each_name_since_the_last_reset()
    {
        var result = Imports.Read(
            """
            Timestamp,User Count,Type,Name,Total Request Count,Total Failure Count
            100,1,GET,/warm-up,50,0
            100,1,,Aggregated,50,0
            101,1,,Aggregated,0,0
            103,1,GET,/a,6,0
            103,1,GET,Total,4,1
            103,1,,Aggregated,10,1
            """
        );

        Assert.Equal(
            [("GET /a", 6, 3), ("GET Total", 4, 1.5)],
            result.Series.Select(row => (row.Name, row.Count, row.Rps))
        );
        Assert.Contains(result.Warnings, warning => warning.Contains("line 4: Locust's statistics were reset"));
    }

    [Fact]
    public void Names_that_differ_only_by_a_secret_stay_apart_and_a_total_in_capitals_is_no_series()
    {
        var result = Imports.Read(
            "Type,Name,Request Count,Failure Count,95%\n"
                + "GET,/a?token=canary1,4,0,7\nGET,/a?token=canary2,6,0,9\n,TOTAL,10,0,9"
        );

        Assert.Equal([7, 9], result.Series.Select(row => row.P95Ms));
        Assert.Equal(10, result.Total.Count);
        Assert.DoesNotContain("canary", ResultFile.Write(result));
    }

    [Fact]
    public void Every_form_of_NBombers_report_gives_what_its_CSV_gives()
    {
        static object Figures(PerfResult result) =>
            string.Join(
                '\n',
                result
                    .Data.Runs[0]
                    .Series.SelectMany(series => series.Stated.Select(pair => $"{series.Name} {pair}"))
                    .Where(figure => !figure.Contains("stddev"))
                    .Order()
            ) + (result.Name, result.DurationSeconds, result.Total.Count, result.Iterations[0].P95Ms);

        var markdown = Imports.Text("nbomber.md");
        string[] forms =
        [
            Imports.Text("nbomber.html"),
            markdown,
            markdown.Replace('.', ',').Replace("p95 =", "95% =").Replace("failures stats", "fail stats"),
            markdown.Replace("`", "").Replace("|---|---|", "+---+---+").Replace("|", " | ").Replace("\n | ", "\n| "),
        ];

        Assert.All(forms, form => Assert.Equal(Figures(Imports.Fixture("nbomber.csv")), Figures(Imports.Read(form))));
    }

    [Fact]
    public void NBombers_thresholds_become_checks() =>
        Assert.Equal(CheckVerdict.Fail, Assert.Single(Imports.Fixture("nbomber.html").Checks).Verdict);

    [Fact]
    public void Wrks_socket_errors_are_further_requests_and_its_timeouts_are_not()
    {
        var result = Imports.Fixture("wrk.txt");

        var row = result.Row("/café");
        Assert.Equal(
            (1010, 60, 95, 0.85, 40, 1500, null),
            (row.Count, row.Failed, row.Rps, row.MeanMs, row.P99Ms, row.MaxMs, row.P95Ms)
        );
        Assert.DoesNotContain("canary", ResultFile.Write(result));
    }

    [Fact]
    public void Wrk2s_latency_is_the_one_that_counts_from_when_requests_were_due()
    {
        var row = Imports.Fixture("wrk2.txt").Total;

        Assert.Equal(
            (0.5, 8, null, 25, 300, 54000),
            (row.MinMs, row.P50Ms, row.P75Ms, row.P95Ms, row.P999Ms, row.MaxMs)
        );
    }

    [Fact]
    public void Wrk_that_recorded_no_time_has_no_latency() =>
        Assert.Null(
            Imports
                .Read(
                    "Thread Stats Avg\nLatency -nanus -nanus 0.00us 0.00%\n50.000% 0.00us\n"
                        + "9 requests in 1.00s, 1.00KB read\nRequests/sec: 9.00"
                )
                .Total.P50Ms
        );

    [Fact]
    public void Each_test_of_wrk_is_a_series_and_one_that_did_not_finish_fails()
    {
        var result = Imports.Read(
            Imports.Text("wrk2.txt") + Imports.Text("wrk2.txt") + "Running 1m test @ http://shop.test/\n"
        );

        Assert.Equal(["/", "/ (2)"], result.Series.Select(row => row.Name));
        Assert.Equal(Verdict.Fail, result.Verdict);
    }
}
