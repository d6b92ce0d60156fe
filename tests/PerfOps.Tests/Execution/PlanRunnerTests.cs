using PerfOps.Demo;
using PerfOps.Execution;
using PerfOps.Monitoring.Generator;

namespace PerfOps.Tests.Execution;

public class PlanRunnerTests
{
    [Fact]
    [NeedsServer]
    public async Task Warm_up_reaches_the_target_but_no_figure_and_each_repeat_is_a_run()
    {
        using var server = new DemoServer(0);

        var result = await Make.UrlPlan(
                server.Uri + "/fast",
                "{ Iterations: 5, WarmUp: 200ms, Repeat: 3, Pacing: 10ms }"
            )
            .Run();

        Assert.Equal([5, 5, 5], result.Runs.Select(run => run.Count));
        Assert.All(result.Runs, run => Assert.True(run.WarmUpCount > 0));
        Assert.Equal(server.RequestCount, 15 + result.Runs.Sum(run => run.WarmUpCount));
    }

    [Fact]
    [NeedsServer]
    public async Task The_run_waits_uncounted_until_the_target_is_healthy()
    {
        var (probes, early) = (0, 0);
        await using var server = await Servers.Kestrel(http =>
        {
            var isProbe = http.Request.Path == "/health";
            early += !isProbe && probes < 3 ? 1 : 0;
            return Task.FromResult(http.Response.StatusCode = isProbe && ++probes < 3 ? 503 : 200);
        });

        var result = await Make.UrlPlan(server.Url() + "/api/cart", "{ Iterations: 4, WaitFor: /health }").Run();

        Assert.Equal((3, 0, 4, 4), (probes, early, result.Total.Count, result.Total.Ok));
    }

    [Fact]
    [NeedsServer]
    public async Task A_target_that_never_comes_up_gets_no_load_and_cannot_pass()
    {
        using var server = new DemoServer(0);

        var result = await Make.UrlPlan(server.Uri + "/fast", "{ WaitFor: /fail, WaitTimeout: 2s }").Run();

        Assert.Equal("The target did not come up: waited 2s for 'fail'. HTTP 500.", result.AbortReason);
        Assert.Equal((0, Verdict.Fail), (result.Total.Count, result.Judge("count >= 0").Verdict));
    }

    [Theory]
    [InlineData("{ Rate: 1, Duration: 1h, Repeat: 9 }")]
    [InlineData("{ Profile: Stress }")]
    [NeedsServer]
    public async Task An_unreachable_target_ends_the_whole_test_with_the_cause(string parameters)
    {
        using var port = Servers.DeadPort(out var url);

        var result = await Make.UrlPlan(url, parameters).Run();

        Assert.StartsWith("The target is unreachable: Connect", result.AbortReason);
        Assert.Single(result.Runs);
    }

    [Fact]
    [NeedsServer]
    public async Task A_plans_thresholds_are_judged()
    {
        using var server = new DemoServer(0);

        var result = await Make.Plan(
                $$"""
                BaseUri: {{server.Uri}}
                Iterations: 40
                Thresholds: errors < 1%
                Scenarios: [{ Steps: { Path: /fast } }, { Steps: { Path: /flaky } }]
                """
            )
            .Run();

        Assert.Equal(
            [("fast", 0.0), ("flaky", 10.0)],
            result.Checks.Select(check => (check.Series, check.Actual.Value))
        );
        Assert.Equal(Verdict.Fail, result.Verdict);
    }

    [Theory]
    [InlineData("{ Rate: 11, Duration: 10s }", "Expected: 110 requests")]
    [InlineData("{ Rate: 11, Duration: 10s, Repeat: 3 }", "110 requests a run, 330 in all")]
    [InlineData("{ Users: 4, Iterations: 1000 }", "Expected: 1,000 requests")]
    [InlineData("{ Profile: Smoke }", "Expected: up to 10 requests")]
    [InlineData("{ Users: 4 }", "not paced")]
    public void The_preview_gives_the_expected_number_of_requests(string parameters, string expected) =>
        Assert.Contains(expected, PlanPreview.Describe(Make.UrlPlan("http://127.0.0.1/", parameters)));

    [Theory]
    [InlineData(".git/refs/heads/main", "")]
    [InlineData(".git/packed-refs", " refs/heads/main")]
    public void The_commit_is_read_from_the_checkout(string file, string suffix)
    {
        using var folder = new TempFolder();
        var commit = new string('a', 40);
        folder.Write(".git/HEAD", "ref: refs/heads/main\n");
        folder.Write(file, $"{commit}{suffix}\n");

        Assert.Equal(commit, GitHead.Find(folder.Path("some/subfolder")));
    }
}
