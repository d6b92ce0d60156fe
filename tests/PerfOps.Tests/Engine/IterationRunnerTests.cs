using PerfOps.Engine.Recording;
using PerfOps.Engine.Steps;
using PerfOps.Plans;
using static PerfOps.Tests.Support.SimulatedLoad;

namespace PerfOps.Tests.Engine;

public class IterationRunnerTests
{
    [Fact]
    public void The_time_of_an_untimed_step_is_in_no_latency()
    {
        var load = new SimulatedLoad();
        var prepare = load.Step(_ => 0.5, "prepare");
        prepare = prepare with { Definition = prepare.Definition with { IsUntimed = true } };

        var result = load.Run(
            SimulatedLoad.Rate(100, 10),
            new CompiledScenario("api", 1, [prepare, load.Step(_ => 0.01)])
        );

        Assert.Equal((2000, 1000), (load.Seen.Count, result.Total.Count));
        Assert.InRange(result.Total.MaxMs.Value, 9.9, 10.1);
        Assert.InRange(result.Total.Rps.Value, 95, 100.1);
    }

    private static readonly StepFailure Refused = new("Connection refused", "Nothing listens.", IsUnreachable: true);

    private readonly SimulatedLoad load = new();

    [Fact]
    public void Weights_share_out_iterations_exactly()
    {
        var result = load.Run(Rate(100, 1), Journey(70, "shop"), Journey(30, "health"));

        Assert.Equal([70, 30], result.Series.Select(row => row.Count));
    }

    [Fact]
    public void Every_scenario_runs_at_least_once()
    {
        var result = load.Run(Rate(3, 1), Journey(1000, "common"), Journey(1, "rare"), Journey(1, "rarer"));

        Assert.Equal([1, 1, 1], result.Series.Select(row => row.Count));
    }

    [Fact]
    public void A_step_that_throws_is_a_counted_failure_and_ends_its_iteration()
    {
        var broken = load.Step(_ => 0, "shop/login", () => throw new InvalidOperationException("No such user."));

        var result = load.Run(Rate(10, 1), new CompiledScenario("shop", 1, [broken, load.Step(_ => 0, "shop/cart")]));

        Assert.Equal([(10, 10), (0, 0)], result.Series.Select(row => (row.Count.Value, row.Failed.Value)));
        Assert.Equal("No such user.", Assert.Single(result.Errors).Example);
    }

    [Fact]
    public void Think_time_parts_the_steps_and_counts_in_no_latency()
    {
        var login = load.Step(_ => 0.01, "shop/login");
        login = login with
        {
            Definition = login.Definition with
            {
                ThinkTime = new ThinkTime(TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(3)),
            },
        };

        var result = load.Run(
            Rate(0.2, 100),
            new CompiledScenario("shop", 1, [login, load.Step(_ => 0.01, "shop/cart")])
        );

        var pauses = load.Seen.Chunk(2).Select(pair => (pair[1] - pair[0]).TotalSeconds).ToList();
        Assert.All(pauses, pause => Assert.InRange(pause, 1, 3.02));
        Assert.True(pauses.Max() - pauses.Min() > 1);
        Assert.Equal((40, 10), (result.Total.Count, result.Total.MaxMs));
        Assert.Equal(
            ("shop", 20, 20),
            (result.Iterations[0].Name, result.Iterations[0].Count, result.Iterations[0].MaxMs)
        );
    }

    [Fact]
    [Slow]
    public void A_million_distinct_errors_make_a_bounded_list()
    {
        var recorder = new SeriesRecorder("api", null);
        for (var number = 0; number < 1_000_000; number++)
        {
            var outcome = new StepOutcome(new StepFailure($"/item/{number}"), $"{number}");
            recorder.Add(new StepSample(outcome, Due: null, Sent: default, Service: default, Ended: default));
        }

        var series = recorder.Build();
        Assert.Equal((51, 51), (series.Errors.Count, series.StatusCodes.Count));
        Assert.Equal(1_000_000, series.Errors.Sum(error => error.Count));
    }

    [Fact]
    public void A_target_that_was_never_there_aborts_the_run_at_once()
    {
        var result = load.Run(
            Rate(10, 600),
            new CompiledScenario("shop", 1, [load.Step(_ => 0.001, outcome: () => new(Refused))])
        );

        Assert.Equal("The target is unreachable: Connection refused. Nothing listens.", result.AbortReason);
        Assert.Single(load.Seen);
    }

    [Fact]
    public void One_dead_endpoint_among_many_fails_by_name_though_the_total_is_fine()
    {
        var dead = new CompiledScenario("shop", 1, [load.Step(_ => 0, "dead", () => new(Refused))]);

        var result = load.Run(Rate(100, 10), dead, Journey(199, "alive")).Judge("errors < 1%");

        Assert.Equal(
            (RunStatus.Completed, 0.5, Verdict.Fail),
            (result.Status, result.Total.ErrorPercent, result.Verdict)
        );
        Assert.Equal("dead", result.Checks.Single(check => check.Verdict == CheckVerdict.Fail).Series);
    }

    [Fact]
    public void Iterations_under_way_at_the_end_finish_and_their_think_time_is_not_charged_to_the_target()
    {
        var pause = new CompiledStep(
            "",
            new PauseStep { ThinkTime = new(TimeSpan.FromSeconds(60), TimeSpan.FromSeconds(60)) },
            null
        );

        var result = load.Run(
            Rate(10, 2),
            new CompiledScenario("shop", 1, [load.Step(_ => 0.01, "a"), pause, load.Step(_ => 0.01, "b")])
        );

        Assert.Equal([(20, 10.0), (20, 10.0)], result.Series.Select(row => (row.Count.Value, row.Rps.Value)));
    }

    [Theory]
    [InlineData("Restart", 1, 0, 0)]
    [InlineData("Continue", 1, 1, 0)]
    [InlineData("Retry", 3, 1, 1)]
    public void A_failed_step_restarts_goes_on_or_is_retried_and_every_try_counts(
        string action,
        int tries,
        int later,
        int wholeOk
    )
    {
        var flaky = load.Step(_ => 0.01, "a", () => new(load.Seen.Count < 3 ? new StepFailure("HTTP 500") : null));
        flaky = flaky with
        {
            Definition = flaky.Definition with
            {
                OnFailure = Enum.Parse<OnFailure>(action),
                Retries = action == "Retry" ? 5 : 0,
            },
        };

        var result = load.Run(Rate(1, 1), new CompiledScenario("shop", 1, [flaky, load.Step(_ => 0.01, "b")]));

        Assert.Equal([tries, later], result.Series.Select(row => row.Count));
        Assert.Equal((1, wholeOk), (result.Iterations[0].Count, result.Iterations[0].Ok));
    }

    [Fact]
    public void A_cap_on_failures_stops_the_run()
    {
        var capped = new SimulatedLoad { MaxFailures = 7 };

        var result = capped.Run(
            Rate(10, 600),
            new CompiledScenario("api", 1, [capped.Step(_ => 0.01, outcome: () => new(new StepFailure("HTTP 503")))])
        );

        Assert.Equal(
            ("It reached its cap of 7 failures. The last: HTTP 503.", 7),
            (result.AbortReason, result.Total.Count)
        );
    }

    [Fact]
    public void Scenarios_with_their_own_stages_run_side_by_side_each_at_its_own_rate()
    {
        var result = load.Run(
            new LoadGroup(Rate(50, 2), [Journey(1, "short")]),
            new LoadGroup(Rate(10, 10), [Journey(1, "long")])
        );

        Assert.Equal([(100, 50.0), (100, 10.0)], result.Series.Select(row => (row.Count.Value, row.Rps.Value)));
        Assert.Equal((20, 60, 10), (result.Total.Rps, result.Timeline[0].WantedRate, result.Timeline[5].WantedRate));
    }

    [Fact]
    public void A_whole_iteration_is_judged_only_by_its_name()
    {
        var result = load.Run(
            Rate(1, 1),
            new CompiledScenario("shop", 1, [load.Step(_ => 0.3, "shop/a"), load.Step(_ => 0.3, "shop/b")])
        );

        Assert.Equal(
            (Verdict.Pass, Verdict.Fail),
            (result.Judge("p95 < 500ms").Verdict, result.Judge("shop: p95 < 500ms").Verdict)
        );
    }

    private CompiledScenario Journey(double weight, string name) => new(name, weight, [load.Step(_ => 0.001, name)]);
}
