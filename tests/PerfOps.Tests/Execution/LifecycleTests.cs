namespace PerfOps.Tests.Execution;

public sealed class LifecycleTests : IDisposable
{
    private const string Plan = """
        Users: 2
        Pacing: 1s
        Duration: 2s
        Setup: { Name: seed, Path: seed }
        Teardown: [{ Name: clean, Path: clean }, { Path: sweep }]
        Scenarios: { Name: api, UserSetup: { Name: login, Path: login }, Steps: { Path: api }, UserTeardown: { Path: logout } }
        """;

    private readonly SimulatedTest test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void Set_up_and_tear_down_run_once_for_the_run_and_once_for_each_user_and_are_not_counted()
    {
        var result = test.Run(Plan + "\nWarmUp: 1s");

        var chores = test.Calls.Where(call => !call.Contains("api")).ToList();
        Assert.Equal(
            ["seed", "login", "login", "logout", "logout", "clean", "sweep"],
            chores.Select(call => call.Split(' ')[0])
        );
        Assert.Distinct(chores);
        Assert.Equal((4, 2), (result.Total.Count, result.Runs[0].WarmUpCount));
    }

    [Fact]
    public void What_a_set_up_leaves_reaches_the_steps_and_what_an_iteration_leaves_does_not()
    {
        var seen = new List<string>();
        test.On("seed", context => (double)(context.Data["shop"] = 0.0))
            .On("login", context => (double)(context.Data["token"] = (double)context.User) * 0)
            .On("api", context =>
            {
                seen.Add($"{context.Shared["shop"]} {context.Data["token"]} {context.Data.TryAdd("scratch", 1)}");
                return 0;
            });

        test.Run(Plan);

        Assert.Equal(["0 1 True", "0 2 True", "0 1 True", "0 2 True"], seen);
    }

    [Fact]
    public void A_failed_set_up_stops_the_run_and_the_tear_down_still_runs()
    {
        var result = test.On("seed", _ => -0.1).Run(Plan);

        Assert.Equal(["seed 0", "clean 0", "sweep 0"], test.Calls);
        Assert.Equal("The set-up failed at 'seed': HTTP 503.", result.AbortReason);
    }

    [Fact]
    public void A_failed_log_in_stops_the_run_and_only_users_who_got_in_are_logged_out()
    {
        var result = test.On("login", context => context.User == 2 ? -0.1 : 0).Run(Plan);

        Assert.Contains("user 2 of 'api' failed at 'login'", result.AbortReason);
        Assert.Equal(["logout 1"], test.Calls.Where(call => call.Contains("logout")));
    }

    [Fact]
    public void After_a_stop_the_result_is_handed_over_first_and_then_everything_is_torn_down()
    {
        using var stopped = new SimulatedTest { StopAt = 1.2 };
        stopped.On("clean", _ => stopped.SavedBeforeTearDown is null ? 0 : -1);

        var result = stopped.Run(Plan);

        Assert.Equal((RunStatus.Aborted, 3), (stopped.SavedBeforeTearDown.Status, result.Total.Count));
        Assert.Equal("The tear-down failed at 'clean': HTTP 503.", Assert.Single(result.Warnings));
        Assert.Equal("sweep 0", stopped.Calls[^1]);
    }

    [Fact]
    public void At_a_rate_a_users_log_in_is_not_charged_to_its_first_request()
    {
        var result = test.On("login", _ => 0.5).On("api", _ => 0.01).Run(Plan, "{ Rate: 1, Duration: 5s }");

        Assert.Equal((5, 10), (result.Total.Count, result.Total.MaxMs));
        Assert.Single(test.Calls, call => call.Contains("login"));
    }

    [Fact]
    public void A_script_can_stop_the_run_and_what_is_under_way_finishes()
    {
        test.On("api", context =>
        {
            if (context.Iteration == 5)
            {
                context.Stop("enough");
            }

            return 2;
        });

        var result = test.Run("Rate: 10\nDuration: 1h");

        Assert.Equal(("A script stopped it: enough", 5, 5), (result.AbortReason, result.Total.Count, result.Total.Ok));
    }

    [Theory]
    [InlineData("{ Rule: errors < 5%, AbortAfter: 3 }", 3)]
    [InlineData("{ Rule: errors < 5%, AbortAfter: 3, StartAfter: 10s }", 12)]
    [InlineData("{ Rule: status_5xx < 5%, AbortAfter: 1 }", 1)]
    [InlineData("{ Rule: size_p95 < 1KB, AbortAfter: 2 }", 2)]
    [InlineData("{ Rule: bytes_received < 100KB, AbortAfter: 1 }", 6)]
    [InlineData("errors < 5%", 60)]
    public void A_live_threshold_aborts_after_its_delay_and_its_breaches(string threshold, double seconds)
    {
        test.On("api", context =>
        {
            (context.Status, context.Bytes) = (context.Iteration % 2 == 0 ? "503" : "200", 2000);
            return 0.01;
        });

        var result = test.Run($"Rate: 10\nDuration: 60s\nThresholds: [{threshold}]");

        Assert.Equal(
            (seconds, seconds < 60, Verdict.Fail),
            (Math.Round(test.Second), result.Status == RunStatus.Aborted, result.Verdict)
        );
    }

    [Fact]
    public void A_breach_that_the_whole_run_hides_is_named()
    {
        var result = test.On("api", _ => test.Second < 1 ? -0.01 : 0.01)
            .Run("Rate: 10\nDuration: 60s\nThresholds: errors < 5%");

        Assert.Equal(Verdict.Pass, result.Verdict);
        Assert.Contains("holds over the whole run, but was breached", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData("rows_max <= 10", CheckVerdict.Pass)]
    [InlineData("rows == 5.5", CheckVerdict.Pass)]
    [InlineData("rows_sum > 55", CheckVerdict.Fail)]
    [InlineData("wait_p50 < 0.2s", CheckVerdict.Fail)]
    [InlineData("rwos < 1", CheckVerdict.NoData)]
    [InlineData("wait < 5%", CheckVerdict.NoData)]
    public void A_scripts_own_metrics_are_gated_like_any_other(string rule, CheckVerdict verdict)
    {
        test.On("api", context =>
        {
            context.Metric("Rows", context.Iteration);
            context.Metric("wait", 250, "ms");
            return 0;
        });

        Assert.Equal(verdict, Assert.Single(test.Run($"Iterations: 10\nThresholds: {rule}").Checks).Verdict);
    }
}
