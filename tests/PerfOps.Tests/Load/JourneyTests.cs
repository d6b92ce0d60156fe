using PerfOps.Load;
using PerfOps.Plans;
using static PerfOps.Tests.Support.SimulatedLoad;

namespace PerfOps.Tests.Load;

public class JourneyTests
{
    private static readonly Failure Refused = new("Connection refused", "Nothing listens.", IsUnreachable: true);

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

        var result = load.Run(Rate(10, 1), new Journey(1, [broken, load.Step(_ => 0, "shop/cart")]));

        Assert.Equal([(10, 10), (0, 0)], result.Series.Select(row => (row.Count.Value, row.Failed.Value)));
        Assert.Equal("No such user.", Assert.Single(result.Errors).Example);
    }

    [Fact]
    public void Think_time_parts_the_steps_and_counts_in_no_latency()
    {
        var login = load.Step(_ => 0.01, "shop/login") with { ThinkTime = new ThinkTime(TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(3)) };

        var result = load.Run(Rate(0.2, 100), new Journey(1, [login, load.Step(_ => 0.01, "shop/cart")]));

        var pauses = load.Seen.Chunk(2).Select(pair => (pair[1] - pair[0]).TotalSeconds).ToList();
        Assert.All(pauses, pause => Assert.InRange(pause, 1, 3.02));
        Assert.True(pauses.Max() - pauses.Min() > 1);
        Assert.Equal((40, 10), (result.Total.Count, result.Total.MaxMs));
    }

    [Fact]
    public void A_million_distinct_errors_make_a_bounded_list()
    {
        var recorder = new SeriesRecorder(load.Step(_ => 0), text => text);
        for (var number = 0; number < 1_000_000; number++)
        {
            recorder.Add(new StepOutcome(new Failure($"/item/{number}"), $"{number}"), null, TimeSpan.Zero, TimeSpan.Zero);
        }

        var series = recorder.Build();
        Assert.Equal((51, 51), (series.Errors.Count, series.StatusCodes.Count));
        Assert.Equal(1_000_000, series.Errors.Sum(error => error.Count));
    }

    [Fact]
    public void A_target_that_was_never_there_aborts_the_run_at_once()
    {
        var result = load.Run(Rate(10, 600), new Journey(1, [load.Step(_ => 0.001, outcome: () => new(Refused))]));

        Assert.Equal("The target is unreachable: Connection refused. Nothing listens.", result.AbortReason);
        Assert.Single(load.Seen);
    }

    [Fact]
    public void One_dead_endpoint_among_many_fails_by_name_though_the_total_is_fine()
    {
        var dead = new Journey(1, [load.Step(_ => 0, "dead", () => new(Refused))]);

        var result = load.Run(Rate(100, 10), dead, Journey(199, "alive")).Judge("errors < 1%");

        Assert.Equal((RunStatus.Completed, 0.5, Verdict.Fail), (result.Status, result.Total.ErrorPercent, result.Verdict));
        Assert.Equal("dead", result.Checks.Single(check => check.Verdict == CheckVerdict.Fail).Series);
    }

    private Journey Journey(double weight, string name) => new(weight, [load.Step(_ => 0.001, name)]);
}
