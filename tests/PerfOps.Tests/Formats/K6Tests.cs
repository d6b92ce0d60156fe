using System.Text.Json;

namespace PerfOps.Tests.Formats;

public sealed class K6Tests
{
    private const string Zeros = """ "avg": 0, "min": 0, "med": 0, "max": 0, "p(95)": 0 """;

    [Fact]
    public void Dropped_iterations_keep_a_summary_from_passing()
    {
        var result = Summary(""" "dropped_iterations": {"count": 300, "rate": 30} """)
            .Judge("p95 < 1s", "errors < 20%");

        Assert.Equal((300, Verdict.Warn), (result.Total.Dropped, result.Verdict));
        Assert.Equal(Verdict.Pass, Summary(""" "vus": {"value": 1} """).Judge("dropped == 0", "errors < 20%").Verdict);
    }

    [Fact]
    public void A_logs_dropped_iterations_and_bytes_belong_to_the_total_also_when_merged()
    {
        var result = Imports.Read(
            Imports.Text("k6.jsonl")
                + Log("dropped_iterations", "counter", [], 1, 2)
                + Log("data_sent", "counter", [], 70)
        );
        var merged = new PerfResult("both", [.. result.Data.Runs, .. Imports.Fixture("k6.jsonl").Data.Runs]);

        Assert.Equal((3, 70, 3), (result.Total.Dropped, result.Total.BytesSent, merged.Total.Dropped));
        Assert.Equal(CheckVerdict.Fail, result.Judge("dropped == 0").Checks[0].Verdict);
    }

    [Fact]
    public void A_submetric_with_no_samples_has_no_latency_and_its_threshold_no_data()
    {
        var result = Summary(
            $$$""" "http_req_duration{name:pay}": { {{{Zeros}}}, "thresholds": {"p(95)<500": false}} """
        );

        Assert.Equal((0, null), (result.Row("http{name:pay}").Count, result.Row("http{name:pay}").P95Ms));
        Assert.Equal(
            [CheckVerdict.NoData, CheckVerdict.NoData],
            result.Judge("http{name:pay}: p95 < 500ms").Checks.Select(check => check.Verdict)
        );
    }

    [Theory]
    [InlineData("login_time", Zeros, CheckVerdict.NoData)]
    [InlineData("login_time", Zeros + """, "count": 4""", CheckVerdict.Pass)]
    [InlineData("http_req_tls_handshaking", Zeros, CheckVerdict.Pass)]
    [InlineData("checks", """ "passes": 0, "fails": 0, "value": 0 """, CheckVerdict.NoData)]
    [InlineData("login_errors", """ "passes": 0, "fails": 0, "value": 0 """, CheckVerdict.Pass)]
    [InlineData("retries", """ "count": 0, "rate": 0 """, CheckVerdict.Pass)]
    public void Zeros_are_no_data_only_where_they_mean_that_nothing_was_measured(
        string metric,
        string values,
        CheckVerdict expected
    ) =>
        Assert.Equal(
            expected,
            Summary($$$""" "{{{metric}}}": { {{{values}}}, "thresholds": {"x<1": false}} """).Checks[0].Verdict
        );

    [Theory]
    [InlineData("http_reqs: rate>9.5", CheckVerdict.Pass)]
    [InlineData("http_reqs: rate>10.5", CheckVerdict.Fail)]
    [InlineData("rps > 9.5", CheckVerdict.Fail)]
    [InlineData("login_time: p(95)<500", CheckVerdict.Pass)]
    [InlineData("login_time: avg<100", CheckVerdict.Fail)]
    [InlineData("login_time: p(99)<500", CheckVerdict.NoData)]
    [InlineData("login_time: count>1", CheckVerdict.NoData)]
    [InlineData("checks: rate>0.7", CheckVerdict.Pass)]
    [InlineData("checks: rate>0.8", CheckVerdict.Fail)]
    [InlineData("orders: count==40", CheckVerdict.Pass)]
    [InlineData("orders: rate==4", CheckVerdict.Pass)]
    public void A_rule_in_k6s_spelling_means_what_it_means_in_k6(string rule, CheckVerdict expected)
    {
        var result = Summary(
            """
            "login_time": {"avg": 150, "p(95)": 200}, "checks": {"passes": 3, "fails": 1},
            "orders": {"count": 40, "rate": 4}
            """
        );

        Assert.Equal(expected, Assert.Single(result.Judge(rule).Checks).Verdict);
    }

    [Theory]
    [InlineData("http_req_duration", "trend", "p(95)<50", CheckVerdict.Fail)]
    [InlineData("http_req_duration", "trend", "med == 32", CheckVerdict.Pass)]
    [InlineData("http_req_duration", "trend", "p(75)==48", CheckVerdict.Pass)]
    [InlineData("orders", "counter", "count>64", CheckVerdict.Fail)]
    [InlineData("depth", "gauge", "value<1", CheckVerdict.Pass)]
    [InlineData("depth", "gauge", "value<1 && min>0", CheckVerdict.NoData)]
    public void A_logs_thresholds_are_worked_out_from_its_points(
        string metric,
        string type,
        string threshold,
        CheckVerdict expected
    )
    {
        var log = Log(metric, type, [threshold], 64, 0) + Log("iteration_duration", "trend", [], 5);

        Assert.Equal(expected, Assert.Single(Imports.Read(log).Checks).Verdict);
    }

    [Fact]
    public void Thresholds_on_tags_are_named_as_unjudged()
    {
        var log = Imports
            .Text("k6.jsonl")
            .Replace("\"time\"}", "\"time\",\"submetrics\":[{\"name\":\"http_req_duration{name:pay}\"}]}");

        Assert.Contains("judge them: http_req_duration{name:pay}.", Assert.Single(Imports.Read(log).Warnings));
    }

    [Fact]
    public void The_CSV_is_grouped_by_request_and_keeps_no_secret()
    {
        var result = Imports.Fixture("k6.csv");

        Assert.Equal(
            [("GET /café", 2, 0), ("POST pay", 1, 1)],
            result.Series.Select(row => (row.Name, row.Ok, row.Failed))
        );
        Assert.Equal(
            (4, 1, 2000, 100),
            (result.DurationSeconds, result.Total.Dropped, result.Total.BytesReceived, result.Figure("total", "checks"))
        );
        Assert.DoesNotContain("canary", ResultFile.Write(result));
    }

    [Theory]
    [InlineData("1772355601", "1772355603", true)]
    [InlineData("1772355601500000", "1772355603500000", false)]
    [InlineData("1772355601500000000", "1772355603500000000", false)]
    [InlineData("2026-03-01T10:00:01.5+01:00", "2026-03-01T09:00:03.5Z", false)]
    public void The_CSV_is_read_with_each_kind_of_time_stamp(string first, string second, bool isRough)
    {
        var result = Imports.Read(
            $"metric_name,timestamp,metric_value\nhttp_req_duration,{first},0\nhttp_req_duration,{second},9\n"
        );

        Assert.Equal(
            (2, isRough),
            (result.DurationSeconds, result.Warnings.Any(text => text.Contains("whole seconds")))
        );
    }

    private static PerfResult Summary(string more) =>
        Imports.Read(
            $$$"""
            {"metrics": {"http_reqs": {"count": 100, "rate": 10}, "http_req_failed": {"passes": 10, "fails": 90},
              "http_req_duration": {"avg": 200, "p(95)": 200}, {{{more}}} }}
            """
        );

    private static string Log(string metric, string type, string[] thresholds, params double[] values)
    {
        var points = values.Select(value =>
            JsonSerializer.Serialize(
                new
                {
                    type = "Point",
                    metric,
                    data = new { value },
                }
            )
        );
        var declaration = JsonSerializer.Serialize(
            new
            {
                type = "Metric",
                metric,
                data = new { type, thresholds },
            }
        );
        return string.Concat(points.Prepend(declaration).Select(line => line + "\n"));
    }
}
