using PerfOps.Comparison.Baselines;

namespace PerfOps.Tests.Monitoring;

public class GuardTests
{
    private const string BackOff = "Thresholds: { Rule: p95 < 500ms, Window: 3s, OnBreach: BackOff }";

    [Theory]
    [Slow]
    [InlineData("Rate: 200", 100)]
    [InlineData("Rate: 1000\nArrivals: Poisson", 400)]
    [InlineData("Rate: 20", 10)]
    [InlineData("Users: 200", 100)]
    public void Backing_off_keeps_most_of_the_capacity_in_use_and_the_median_under_the_limit(string load, int capacity)
    {
        using var test = new SimulatedTest().Serving(capacity);

        var result = test.Run($"{load}\nDuration: 60s\n{BackOff}");

        Assert.InRange((double)result.Total.Ok!, 0.75 * 60 * capacity, 1.03 * 60 * capacity);
        Assert.InRange(result.Total.P50Ms.Value, 0, 400);
        Assert.InRange(Sustained(result), 0.7 * capacity, 1.01 * capacity);
        Assert.Equal(0, result.Total.ErrorPercent);
        Assert.Contains(result.Verdict, new[] { Verdict.Warn, Verdict.Fail });
        Assert.Contains(result.Warnings, warning => warning.Contains("The run backed off"));
    }

    [Fact]
    public void The_full_load_returns_when_the_target_recovers_but_the_run_is_no_baseline()
    {
        using var test = new SimulatedTest();
        test.On("api", _ => test.Second is > 5 and < 7 ? 0.8 : 0.01);

        var result = ResultFile.Read(ResultFile.Write(test.Run($"Rate: 100\nDuration: 90s\n{BackOff}")), "run.json");

        Assert.Equal(Verdict.Warn, result.Verdict);
        Assert.Equal(100, result.Data.Runs[0].Timeline[^5].Started);
        Assert.Contains("backed off", BaselineValidator.Objection(result));
        Assert.False(BaselineValidator.IsGoodInHistory(result));
        Assert.Equal(ComparisonVerdict.NotComparable, Assert.Single(new SeriesMatch(result, result).Unmatched).Verdict);
    }

    [Fact]
    public void A_run_that_never_breaches_is_an_ordinary_one()
    {
        using var test = new SimulatedTest().Serving(100);

        var result = test.Run($"Rate: 50\nDuration: 10s\n{BackOff}");

        Assert.Equal((Verdict.Pass, 500, 50), (result.Verdict, result.Total.Ok, Sustained(result)));
    }

    [Theory]
    [InlineData("p95 < 500ms", 0.8, "Over the last 3s")]
    [InlineData("errors < 10%", -0.01, "Over the last 3s")]
    [InlineData("p95 < 500ms", 1000, "still waiting")]
    public void A_window_reacts_within_seconds_after_a_long_calm(string rule, double seconds, string reason)
    {
        using var test = new SimulatedTest();
        test.On("api", _ => test.Second < 100 ? 0.01 : seconds);

        var result = test.Run($"Rate: 20\nDuration: 120s\nThresholds: {{ Rule: {rule}, Window: 3s, AbortAfter: 1 }}");

        Assert.Contains(reason, result.AbortReason);
        Assert.InRange(test.Second, 100, 104);
    }

    [Theory]
    [InlineData("")]
    [InlineData("Scenarios: { Name: api, Steps: [{ Set: { id: 1 } }, { Path: api }] }")]
    public void A_window_stops_a_run_whose_target_never_answers(string steps)
    {
        using var test = new SimulatedTest();
        test.On("api", _ => 1000);

        var result = test.Run(
            $"Rate: 20\nDuration: 60s\nThresholds: {{ Rule: p95 < 500ms, Window: 3s, AbortAfter: 1 }}\n{steps}"
        );

        Assert.Contains("No request has ended", result.AbortReason);
        Assert.InRange(test.Second, 1, 4);
    }

    [Theory]
    [InlineData("depth < 50, Window: 2s", 100, 0.01, "depth is")]
    [InlineData("depth_max < 50", 100, 0.01, "depth_max is 100")]
    [InlineData("depth < 50, Window: 2s", 1, -0.01, "gone blind")]
    [InlineData("depth_max < 50, Window: 60s", 1, 1000, "gone blind")]
    public void A_watched_resource_aborts_when_it_breaches_or_goes_blind(
        string rule,
        int late,
        double takes,
        string why
    )
    {
        using var test = new SimulatedTest();
        test.On(
            "probe",
            context =>
            {
                context.Metric("depth", test.Second < 10 ? 1 : late);
                return test.Second < 10 ? 0.01 : takes;
            }
        );

        var result = test.Run(
            $"Rate: 5\nDuration: 60s\nWatch: {{ Path: probe }}\nThresholds: {{ Rule: {rule}, OnBreach: Abort }}"
        );

        Assert.Contains(why, result.AbortReason);
        Assert.InRange(test.Second, 10, 15);
    }

    [Theory]
    [InlineData("p95 < 1s, Window: 500ms", "whole seconds")]
    [InlineData("p95 < 1s, OnBreach: Slow", "BackOff")]
    [InlineData("rps > 10, OnBreach: BackOff", "can never make")]
    [InlineData("count > 10, Window: 5s", "only at the end")]
    public void A_guard_that_cannot_work_is_refused(string threshold, string expected) =>
        Assert.Contains(
            expected,
            Assert.ThrowsAny<PerfOpsException>(() => SimulatedTest.Plan($"Thresholds: {{ Rule: {threshold} }}")).Message
        );

    private static double Sustained(PerfResult result) =>
        result.Answers.Single(answer => answer.Name == "sustained").Value.Value;
}
