using PerfOps.Cluster.Sharding;
using PerfOps.Comparison.Baselines;

namespace PerfOps.Tests.Results;

public class OutageTests
{
    [Theory]
    [InlineData(49, "p95 < 1s", Verdict.Warn)]
    [InlineData(50, "p95 < 1s", Verdict.Fail)]
    [InlineData(95, "errors < 99%", Verdict.Pass)]
    [InlineData(95, "failed < 100", Verdict.Pass)]
    public void A_series_in_which_half_fail_is_an_outage_unless_a_rule_allows_it(
        int failed,
        string rule,
        Verdict verdict
    ) => Assert.Equal(verdict, Make.Result(Make.Steady("api", 5, 100 - failed, failed)).Judge(rule).Verdict);

    [Theory]
    [InlineData("total: errors < 1%", Verdict.Fail)]
    [InlineData("failed < 10", Verdict.Fail)]
    [InlineData("total: errors <= 100%", Verdict.Pass)]
    [InlineData("refund: errors <= 100%", Verdict.Pass)]
    public void A_rule_on_the_total_does_not_hide_a_rare_step_that_is_down(string rule, Verdict verdict)
    {
        var judged = Make.Result(Make.Steady("home", 5), Make.Steady("refund", 5, 0, failed: 3)).Judge(rule);

        Assert.Equal(verdict, judged.Verdict);
        Assert.Equal(verdict, ResultFile.Read(ResultFile.Write(judged), "run.json").Verdict);
    }

    [Theory]
    [InlineData("Goal: Stress", 0, Verdict.Warn)]
    [InlineData("", 2, Verdict.Warn)]
    [InlineData("", 0, Verdict.Fail)]
    public void A_run_that_was_meant_to_break_its_target_may_do_so(string goal, double breaksAt, Verdict verdict)
    {
        var requests = 0;
        var service = new SimulatedService(request =>
            new(5, request.Second < breaksAt || ++requests % 20 == 0 ? "200" : "503")
        );

        var result = service.Run(SimulatedTest.Plan($"{goal}\nStages: {{ From: 20, Rate: 100, Duration: 10s }}"));

        Assert.Equal(verdict, result.Judge("p50 < 1s").Verdict);
    }

    [Fact]
    public void A_refusal_that_takes_its_time_is_no_hang()
    {
        var result = new SimulatedService(_ => new(130, "401")).Run(SimulatedTest.Plan("Users: 2\nDuration: 3s"));

        Assert.DoesNotContain(result.Judge("errors == 0").Findings, finding => finding.Text.Contains("hung"));
    }

    [Fact]
    public void A_step_that_works_once_for_each_user_is_taken_for_a_login()
    {
        var requests = 0;
        var service = new SimulatedService(_ => new(50, ++requests <= 3 ? "200" : "400"));

        Assert.Contains("UserSetup", service.Run(SimulatedTest.Plan("Users: 3\nDuration: 3s")).DebugAdvice);
    }

    [Theory]
    [InlineData(1, "9s", 2)]
    [InlineData(1, "1s", 7)]
    [InlineData(20, "30s", 9)]
    public void A_hang_fails_though_few_of_the_requests_do(int users, string timeout, double from)
    {
        var service = new SimulatedService(request => new(request.Second < from ? 5 : 1e6));

        var result = service.Run(SimulatedTest.Plan($"Users: {users}\nDuration: 10s\nTimeout: {timeout}"));

        Assert.InRange(result.Total.ErrorPercent.Value, 0, 1);
        Assert.Contains("the target hung", result.Judge("p99 < 500ms", "errors < 1%").Summary);
        Assert.Contains("the target hung", BaselineValidator.Objection(result));
    }

    [Theory]
    [InlineData(8000, "p99 < 1s", Verdict.Fail)]
    [InlineData(8000, "max < 10s", Verdict.Pass)]
    [InlineData(1000, "p99 < 1s", Verdict.Pass)]
    public void A_hang_that_ends_in_time_fails_when_it_takes_half_the_run(double stall, string rule, Verdict verdict)
    {
        var requests = 0;
        var service = new SimulatedService(_ => new(++requests == 200 ? stall : 5));

        Assert.Equal(verdict, service.Run(SimulatedTest.Plan("Users: 1\nDuration: 10s")).Judge(rule).Verdict);
    }

    [Theory]
    [InlineData(5000, "max < 1s", Verdict.Fail)]
    [InlineData(5000, "p99 < 1s", Verdict.Pass)]
    [InlineData(1, "max < 1s", Verdict.Pass)]
    public void A_request_that_fails_slowly_counts_against_a_limit_on_latency(double time, string rule, Verdict verdict)
    {
        var requests = 0;
        var service = new SimulatedService(_ => ++requests == 9 ? new(time, "504") : new(5));

        Assert.Equal(verdict, service.Run(SimulatedTest.Plan("Rate: 30\nDuration: 10s")).Judge(rule).Verdict);
    }

    [Fact]
    public void A_series_that_never_ran_is_named() =>
        Assert.Equal(
            "rare: it never ran, so nothing judged it.",
            Make.Result(Make.Steady("home", 5), Make.Steady("rare", 5, 0)).Judge("home: p95 < 1s").Summary
        );

    [Fact]
    public void No_merge_drops_an_outage_a_breach_or_a_regression()
    {
        PerfResult[] failures =
        [
            Make.Result(Make.Steady("api", 5, 10, failed: 90)).Judge("p50 < 1s"),
            Make.Result(Make.Steady("api", 900, 10)).Judge("p50 < 100ms"),
            BaselineComparison.Compare(
                Make.Result(Make.Steady("api", 900, 10)),
                Make.Repeats(5),
                new() { Metrics = ["p50"] }
            ),
        ];

        Assert.All(failures, failed =>
        {
            Assert.Equal(Verdict.Fail, MergedFindings.OfRepeats([Make.Repeats(5), failed]).Verdict);
            Assert.Equal(Verdict.Fail, Shards.Merge([Make.Repeats(5), failed]).Verdict);
        });
    }
}
