using PerfOps.Engine.Steps;
using PerfOps.Execution;
using PerfOps.Plans;

namespace PerfOps.Tests.Execution;

public sealed class SmokeTests : IDisposable
{
    private readonly SimulatedTest test = new();

    public void Dispose() => test.Dispose();

    [Theory]
    [InlineData(3, 0.01, "", 10, 10)]
    [InlineData(10, 0.01, "", 10, 10)]
    [InlineData(15, 0.01, "", 15, 15)]
    [InlineData(15, 0, "", 15, 15)]
    [InlineData(5, 3, "", 5, 15)]
    [InlineData(4, 0.01, "Duration: 500ms", 4, 4)]
    [InlineData(3, 1.5, "Duration: 2s", 3, 5)]
    public void Every_scenario_has_a_turn_at_one_a_second(
        int scenarios,
        double latency,
        string more,
        int requests,
        double seconds
    )
    {
        var result = test.On("api", _ => latency).Run(Yaml(scenarios), $"{{ Profile: Smoke, {more} }}");

        Assert.All(result.Series, row => Assert.True(row.Ok > 0));
        Assert.Equal((requests, seconds, 1), (result.Total.Count, result.DurationSeconds, result.WantedRate));
        Assert.Equal(seconds, test.Second - Profile.WarmUp.TotalSeconds, 1.01);
        Assert.Equal(requests, result.Data.Runs[0].Timeline.Sum(slice => slice.Started));
        Assert.All(result.Data.Runs[0].Timeline, slice => Assert.Equal(1, slice.Users));
        Assert.InRange(result.Data.Runs[0].Iterations.WarmUpRequests, 1, 2);
    }

    [Theory]
    [InlineData("Users: 3, Duration: 1s")]
    [InlineData("Pacing: 0, Duration: 1s")]
    [InlineData("Rate: 12, Users: 1, Duration: 1s")]
    [InlineData("Rate: 12, Duration: 1s, Arrivals: Poisson, Seed: 1")]
    [InlineData("Rate: 12, Duration: 1s, Arrivals: Poisson, Seed: 2")]
    [InlineData("Stages: [{ Users: 1, Duration: 1s }, { Users: 0, Duration: 1s }]")]
    public void Every_scenario_has_a_turn_under_any_load(string load)
    {
        var result = test.On("api", _ => 0.7).Run(Yaml(12), $"{{ Profile: Smoke, {load} }}");

        Assert.All(result.Series, row => Assert.True(row.Ok > 0));
    }

    [Theory]
    [InlineData("Profile: Smoke, Iterations: 5, Duration: 2s")]
    [InlineData("Users: 1, Pacing: 1s, Duration: 2s")]
    public void A_stated_count_or_another_load_is_not_prolonged(string parameters) =>
        Assert.Equal(2, test.On("api", _ => 0.01).Run(Yaml(5), $"{{ {parameters} }}").Total.Count);

    [Fact]
    public void A_stop_ends_the_overtime_and_the_duration_reaches_it()
    {
        using var stopped = new SimulatedTest { StopAt = 12.5 };

        var result = stopped.Run(Yaml(20), "{ Profile: Smoke, WarmUp: 0 }");

        Assert.Equal((13, 12.5), (result.Total.Count, result.DurationSeconds));
    }

    [Theory]
    [InlineData("", 3)]
    [InlineData("Users: 2, Duration: 2s", 3)]
    [InlineData("Users: 3, Duration: 1s", 2)]
    [InlineData("Rate: 7, Duration: 2s", 4)]
    public void Several_hosts_give_each_scenario_one_turn_between_them(string load, int hosts)
    {
        var plan = Make.Plan(Yaml(14, "http://127.0.0.1/"), $"{{ Profile: Smoke, {load} }}");

        var runs = Enumerable
            .Range(0, hosts)
            .Select(index => PlanSplitter.Split(plan, new ExecutionSegment(index, hosts)))
            .Select(part =>
            {
                var target = new SimulatedLoad();
                var journeys = part.Scenarios.Select(one => new CompiledScenario(
                    one.Name,
                    one.Weight,
                    [target.Step(_ => 0.01, one.Name)]
                ));
                return target.Run(Overtime.Apply(part, part.Load), [.. journeys]).Data.Runs[0];
            });

        Assert.All(Make.Result([.. runs]).Series, row => Assert.Equal(1, row.Ok));
    }

    [Fact]
    public void The_preview_tells_of_the_overtime()
    {
        var preview = PlanPreview.Describe(Make.Plan(Yaml(15, "http://127.0.0.1/"), "{ Profile: Smoke }"));

        Assert.Contains("until each of the 15 scenarios has had a turn, which takes at least 15s in all", preview);
        Assert.Contains("Expected: up to 15 requests", preview);
    }

    [Fact]
    public void The_overtime_is_no_part_of_the_fingerprint()
    {
        var smoke = test.Run(Yaml(15), "{ Profile: Smoke }");
        var spelledOut = test.Run(Yaml(15), "{ Users: 1, Duration: 10s, Pacing: 1s }");

        Assert.Equal(spelledOut.Data.Runs[0].Workload, smoke.Data.Runs[0].Workload);
    }

    private static string Yaml(int scenarios, string path = "api") =>
        "Scenarios:"
        + string.Concat(
            Enumerable
                .Range(0, scenarios)
                .Select(index =>
                    $"\n- {{ Name: s{index}, Weight: {(index == 0 ? 1000 : 1)}, Steps: {{ Path: '{path}' }} }}"
                )
        );
}
