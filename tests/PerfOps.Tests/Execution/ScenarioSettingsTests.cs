using PerfOps.Engine.Users;
using PerfOps.Plans;

namespace PerfOps.Tests.Execution;

/// <summary>What scenarios share, and what each may have for itself.</summary>
public sealed class ScenarioSettingsTests : IDisposable
{
    private static readonly string Rows =
        $"[{string.Join(", ", Enumerable.Range(1, 60).Select(id => $"{{ id: {id} }}"))}]";

    private readonly SimulatedTest test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void A_once_only_row_goes_to_one_iteration_of_all_scenarios_warm_ups_and_repeats()
    {
        var ids = new List<object>();
        test.On("a", context =>
        {
            ids.Add(context.Data["id"]);
            return 0.01;
        });

        test.Run($"Rate: 10\nDuration: 2s\nWarmUp: 1s\nRepeat: 2\n{TwoScenarios("Once", "", "")}");

        Assert.Equal(60, ids.Count);
        Assert.Distinct(ids);
    }

    [Theory]
    [InlineData("Once", "", "", false)]
    [InlineData("Once", "Users: 1, Duration: 1s,", "Rate: 5, Duration: 1s,", false)]
    [InlineData("Once", "", "", true)]
    [InlineData("PerUser", "Users: 2, Duration: 1s,", "Rate: 5, Duration: 1s,", false)]
    [InlineData("PerUser", "", "", true)]
    public void No_two_hosts_or_loads_get_the_same_row(string order, string first, string second, bool isPlaced)
    {
        var whole = SimulatedTest.Plan($"Users: 4\nDuration: 1s\n{TwoScenarios(order, first, second)}");
        var ids = new List<object>();
        foreach (var host in new ExecutionSegment[] { new(0, 2), new(1, 2) })
        {
            var placed = new Dictionary<string, ExecutionSegment>
            {
                [whole.Scenarios[host.Index].Name] = ExecutionSegment.Whole,
            };
            var part = isPlaced ? PlanSplitter.Split(whole, placed, host) : PlanSplitter.Split(whole, host);
            var positions = new FeedPositions();
            foreach (var scenario in part.Scenarios)
            {
                var load = scenario.Load ?? part.Load;
                for (var own = 0; own < load.Segment.SizeOf((long)load.Peak); own++)
                {
                    var user = new VirtualUser((int)load.Segment.GlobalIndex(own) + 1);
                    ids.Add(
                        positions.CursorFor(scenario).Take(new Iteration(null, user, 1, 1) { Segment = load.Segment })[
                            "id"
                        ]
                    );
                }
            }
        }

        Assert.InRange(ids.Count, 4, 8);
        Assert.Distinct(ids);
    }

    [Fact]
    public void Loads_whose_users_together_outnumber_a_shared_feed_are_refused() =>
        Assert.Contains(
            "need 70 rows",
            Make.Refusal(() =>
                SimulatedTest.Plan(TwoScenarios("PerUser", "Users: 40, Duration: 1s,", "Users: 30, Duration: 1s,"))
            )
        );

    [Fact]
    public void A_scenario_has_its_own_set_up_and_tear_down_whose_variables_no_other_sees()
    {
        var seen = new List<string>();
        test.On("init", context =>
        {
            context.Data["key"] = context.Scenario;
            return 0;
        });
        test.On("look", context =>
        {
            seen.Add(
                $"{context.TestName} {context.Scenario} {context.UserIteration} {context.Data.GetValueOrDefault("key")}"
            );
            return 0.01;
        });

        test.Run(
            "Users: 1\nIterations: 3\nScenarios: [{ Name: x, Setup: { Path: init }, Teardown: { Path: look }, Steps: { Path: look } }, "
                + "{ Name: y, Steps: { Path: look } }]"
        );

        Assert.Equal(["api x 1 x", "api y 1 ", "api x 2 x", "api x 0 x"], seen);
    }

    [Fact]
    public void A_scenario_has_its_own_warm_up()
    {
        const string Load = "Rate: 10, Duration: 1s";

        var result = test.Run(
            $"WarmUp: 1s\nScenarios: [{{ Name: x, {Load}, WarmUp: 3s, Steps: {{ Path: a }} }}, "
                + $"{{ Name: y, {Load}, WarmUp: 0, Steps: {{ Path: b }} }}, {{ Name: z, {Load}, Steps: {{ Path: c }} }}]"
        );

        Assert.Equal([40, 10, 20], "abc".Select(name => test.Calls.Count(call => call[0] == name)));
        Assert.Equal(30, result.Total.Count);
    }

    [Fact]
    public void A_scenario_has_its_own_cap_on_failures()
    {
        test.On("a", _ => -0.01);

        var result = test.Run(
            "Rate: 10\nDuration: 9s\nScenarios: [{ Name: x, Steps: { Path: a } }, { Name: y, MaxFailures: 3, Steps: { Path: a } }]"
        );

        Assert.StartsWith("'y' reached its cap of 3 failures", result.AbortReason);
        Assert.Equal(6, result.Total.Failed);
    }

    [Fact]
    public void A_scenario_has_its_own_rules()
    {
        test.On("a", _ => 0.1);

        var result = test.Run(
            "Users: 1\nIterations: 1\nScenarios: { Name: x, Thresholds: ['max < 150ms', 'b: max < 150ms'], "
                + "Steps: [{ Path: a }, { Name: b, Path: a }] }"
        );

        Assert.Equal(
            [("x", CheckVerdict.Fail), ("x/b", CheckVerdict.Pass)],
            result.Checks.Select(row => (row.Series, row.Verdict))
        );
    }

    [Theory]
    [InlineData("Rate: 10", 25)]
    [InlineData("Users: 1\nPacing: 100ms", 48)]
    public void A_script_can_stop_one_scenario_which_the_result_does_not_hide(string load, int others)
    {
        test.On("a", context =>
        {
            if (context.Iteration > 2)
            {
                context.StopScenario("Enough.");
            }

            return 0.01;
        });

        var result = test.Run(
            $"{load}\nDuration: 5s\nScenarios: [{{ Name: x, Steps: {{ Path: a }} }}, {{ Name: y, Steps: {{ Path: b }} }}]"
        );

        Assert.Equal([2, others], result.Series.Select(row => row.Ok));
        Assert.Equal("A script stopped 'x': Enough.", result.AbortReason);
    }

    private static string TwoScenarios(string order, string firstLoad, string secondLoad) =>
        $"Scenarios: [{{ Name: x, {firstLoad} Feed: {Rows}, FeedOrder: {order}, Steps: {{ Path: a }} }}, "
        + $"{{ Name: y, {secondLoad} Feed: {Rows}, FeedOrder: {order}, Steps: {{ Path: a }} }}]";
}
