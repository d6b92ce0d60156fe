using PerfOps.Execution;

namespace PerfOps.Tests.Monitoring;

public sealed class WaitingTests : IDisposable
{
    private const string TwoScenarios =
        "Rate: 20\nDuration: 60s\nScenarios: [{ Name: a, Steps: { Path: a } }, { Name: b, Steps: { Path: b } }]\n";

    private readonly SimulatedTest test = new();

    public WaitingTests() => test.On("a", _ => 0.01).On("b", _ => test.Second < 10 ? 0.01 : 25);

    public void Dispose() => test.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData(", Window: 2s")]
    public void A_series_that_freezes_breaches_a_limit_on_latency_before_any_request_ends(string window)
    {
        var result = test.Run(TwoScenarios + $"Thresholds: {{ Rule: p95 < 500ms, AbortAfter: 1{window} }}");

        Assert.Matches("b: p95 is .* That counts the requests that are still waiting", result.AbortReason);
        Assert.InRange(test.Second, 11, 13);
    }

    [Fact]
    public void A_request_that_waits_is_not_yet_an_error() =>
        Assert.Null(test.Run(TwoScenarios + "Thresholds: { Rule: errors < 1%, AbortAfter: 1 }").AbortReason);

    [Fact]
    public void A_step_that_outlasts_its_own_latency_is_not_waiting()
    {
        test.On(
            "b",
            context =>
            {
                context.LatencyMs = 5;
                return 4;
            }
        );

        Assert.Null(test.Run(TwoScenarios + "Thresholds: { Rule: p95 < 500ms, AbortAfter: 1 }").AbortReason);
    }

    [Fact]
    public void The_progress_counts_those_that_wait_and_the_time_left()
    {
        using var runner = new PlanTest(SimulatedTest.Plan(TwoScenarios), test.Services);
        (string Detail, TimeSpan? Left) seen = default;
        test.Clock.At(TimeSpan.FromSeconds(15.52), () => seen = (runner.Progress.Detail, runner.Progress.Left));

        test.Clock.Run(() => runner.RunAsync(_ => { }));

        Assert.EndsWith("0 errors, 45 waiting for up to 5s", seen.Detail);
        Assert.Equal(TimeSpan.FromSeconds(45), seen.Left);
    }
}
