using PerfOps.Plans;
using PerfOps.Thresholds;

namespace PerfOps.Tests.Thresholds;

public class RuleTests
{
    private static readonly PerfResult Shop = Make.Result(
        Make.Steady("shop/login", 300),
        Make.Steady("shop/cart", 20),
        Make.Steady("items[0]", 1)
    );

    [Theory]
    [InlineData("p95 < 500ms", null, "p95", "<", 500)]
    [InlineData("P99.9<=1.5s", null, "p99.9", "<=", 1500)]
    [InlineData("p999 -lt 990ns", null, "p99.9", "<", 0.00099)]
    [InlineData("shop/login: errors = 0", "shop/login", "errors", "==", 0)]
    [InlineData("GET /a:b: rps >= 10/s", "GET /a:b", "rps", ">=", 10)]
    [InlineData("bytes_received < 2KB", null, "bytes_received", "<", 2048)]
    [InlineData("p(95)<500", null, "p95", "<", 500)]
    [InlineData("http_req_duration: avg<200", null, "mean", "<", 200)]
    [InlineData("http_req_failed: rate<0.01", null, "errors", "<", 1)]
    [InlineData("OkLatency: p75 < 80", null, "p75", "<", 80)]
    [InlineData("shop/*: OkRequest: RPS >= 80", "shop/*", "rps", ">=", 80)]
    [InlineData("FailRequest: Percent < 10", null, "errors", "<", 10)]
    public void Our_spelling_and_those_of_k6_and_NBomber_are_read(
        string text,
        string series,
        string metric,
        string op,
        double limit
    )
    {
        var rule = RuleParser.Parse(text);

        Assert.Equal((series, metric, op), (rule.Selector, rule.Metric.Name, rule.Operator));
        Assert.Equal(limit, rule.Limit, 9);
    }

    [Theory]
    [InlineData("", "cannot be read")]
    [InlineData("p95 500ms", "cannot be read")]
    [InlineData("p95 < NaN", "cannot be read")]
    [InlineData("p95 < 1e999", "never reach")]
    [InlineData("maen < 5ms", "Did you mean 'mean'?")]
    [InlineData("p150 < 5ms", "unknown metric")]
    [InlineData("p95 < 5%", "'%' is no unit of p95")]
    [InlineData("errors < 5ms", "Use %")]
    [InlineData("p95 < 0,5s", "a point for decimals")]
    [InlineData("p95 < 1s and p99 < 2s", "a rule of its own")]
    public void A_wrong_rule_is_refused_with_advice(string text, string expected) =>
        Assert.Contains(expected, Make.Refusal(() => RuleParser.Parse(text)));

    [Theory]
    [InlineData("p95 < 1s", "shop/login", "shop/cart", "items[0]")]
    [InlineData("rps > 1", "total")]
    [InlineData("count > 1", "total")]
    [InlineData("Total: p95 < 1s", "total")]
    [InlineData("SHOP/*: count > 1", "shop/login", "shop/cart")]
    [InlineData("items[0]: p95 < 1s", "items[0]")]
    public void Latency_rules_cover_every_series_and_sums_cover_the_total(string rule, params string[] series) =>
        Assert.Equal(series, Shop.Judge(rule).Checks.Select(check => check.Series));

    [Theory]
    [InlineData("shop/login: max < 0.3s", Verdict.Fail)]
    [InlineData("shop/login: max <= 0.3s", Verdict.Pass)]
    [InlineData("count == 3000", Verdict.Pass)]
    [InlineData("count != 3000", Verdict.Fail)]
    [InlineData("rps > 300", Verdict.Fail)]
    [InlineData("rps >= 300", Verdict.Pass)]
    public void A_value_on_the_limit_goes_by_the_operator(string rule, Verdict verdict) =>
        Assert.Equal(verdict, Shop.Judge(rule).Verdict);

    [Theory]
    [InlineData("idle: p95 < 1s")]
    [InlineData("idle: errors < 1%")]
    [InlineData("absent: p95 < 1s")]
    public void A_rule_with_nothing_to_measure_is_NoData_and_fails_even_as_advice(string rule)
    {
        var result = RuleEvaluator.Apply(
            Make.Result(Make.Steady("api", 1), Make.Series("idle", [])),
            [rule],
            advisory: true
        );

        Assert.Equal((CheckVerdict.NoData, Verdict.Fail), (Assert.Single(result.Checks).Verdict, result.Verdict));
    }

    [Fact]
    public void Judging_leaves_the_original_untouched()
    {
        Assert.Equal(Verdict.Fail, Shop.Judge("p95 < 1ms").Verdict);
        Assert.Equal((Verdict.None, 0), (Shop.Verdict, Shop.Checks.Count));
    }

    [Fact]
    public void Errors_that_no_rule_limits_do_not_pass_in_silence()
    {
        var result = Make.Result(Make.Steady("api", 1, failed: 500)).Judge("p95 < 1s");

        Assert.Equal(Verdict.Warn, result.Verdict);
        Assert.Equal(Verdict.Pass, result.Judge("errors < 60%").Verdict);
    }

    [Theory]
    [InlineData("Smoke", 999, 0, Verdict.Pass)]
    [InlineData("Smoke", 10, 1, Verdict.Fail)]
    [InlineData("Load", 499, 9, Verdict.Pass)]
    [InlineData("Load", 500, 0, Verdict.Fail)]
    [InlineData("Stress", 2001, 0, Verdict.Warn)]
    [InlineData("Spike", 5000, 40, Verdict.Pass)]
    [InlineData("Spike", 10, 60, Verdict.Fail)]
    public void Each_profile_has_its_limits(string profile, double milliseconds, long failed, Verdict verdict) =>
        Assert.Equal(verdict, ProfileLimitEvaluator.Apply(Profiled(profile, milliseconds, failed)).Verdict);

    [Theory]
    [InlineData(900, Verdict.Pass)]
    [InlineData(1500, Verdict.Fail)]
    public void A_stated_rule_replaces_only_the_profiles_limit_on_its_own_metric(double milliseconds, Verdict verdict)
    {
        var result = ProfileLimitEvaluator.Apply(Profiled("Load", milliseconds, 0).Judge("p95 < 2s"));

        Assert.Equal(verdict, result.Verdict);
        Assert.Equal(["p95 < 2s", "p99 < 1s", "errors < 1%"], result.Checks.Select(check => check.Rule));
        Assert.EndsWith("replaces the Load profile's 'p95 < 500ms'.", result.Checks[0].Reason);
    }

    [Fact]
    public void A_later_rule_replaces_the_profiles_limit_too_and_a_pass_says_so()
    {
        var first = ProfileLimitEvaluator.Apply(Profiled("Smoke", 10, 1).Judge("p50 < 1s"));

        var second = ProfileLimitEvaluator.Apply(first.Judge("failed < 5"));

        Assert.Equal((Verdict.Fail, Verdict.Pass), (first.Verdict, second.Verdict));
        Assert.EndsWith("'failed < 5' replaces the Smoke profile's 'errors == 0%'.", second.Summary);
    }

    [Fact]
    public void A_rule_on_one_series_leaves_the_profiles_limit_on_the_others()
    {
        var run = Make.Run(Make.Steady("report", 3000), Make.Steady("home", 2000));
        var result = new PerfResult("test", [run], Profile.Smoke.Limits).Judge("report: p99 < 5s");

        var failed = ProfileLimitEvaluator.Apply(result).Checks.Where(check => check.Verdict == CheckVerdict.Fail);

        Assert.Equal("home", Assert.Single(failed).Series);
    }

    private static PerfResult Profiled(string profile, double milliseconds, long failed) =>
        new(
            "test",
            [
                Make.Run(Make.Steady("api", milliseconds, failed: failed)) with
                {
                    Answers = [new("spike_errors", "%", "", 0), new("recovery_time", "ms", "", 0)],
                },
            ],
            Profile.All.Single(one => one.Name == profile).Limits
        );
}
