using PerfOps.Formats.Plans.NBomber;
using PerfOps.Parsing;
using PerfOps.Plans;

namespace PerfOps.Tests.Formats;

public sealed class NBomberConfigTests
{
    private const string TwoScenarios =
        "{ BaseUri: 'http://127.0.0.1', Scenarios: [{ Name: buy, Steps: { Path: / } }, { Name: idle, Steps: { Path: / } }] }";

    [Theory]
    [InlineData("{ KeepConstant: [5, '00:00:10'] }", "Closed 5-5 10")]
    [InlineData(
        "{ RampConstant: [5, '00:00:10'] }, { KeepConcurrentScenarios: [5, '00:00:02'] }",
        "Closed 0-5 10, 5-5 2"
    )]
    [InlineData(
        "{ Inject: [10, '00:00:02', '00:00:10'] }, { RampingInject: [0, '00:00:01', '00:00:04'] }",
        "Open 5-5 10, 5-0 4"
    )]
    [InlineData(
        "{ RampPerSec: [8, '00:00:04'] }, { Pause: '00:00:03' }, { InjectPerSec: [8, '00:00:01'] }",
        "Open 0-8 4, 0-0 3, 8-8 1"
    )]
    [InlineData("{ InjectRandom: [10, 30, '00:00:01', '00:00:05'] }", "Open 20-20 5")]
    [InlineData("{ IterationsForInject: [10, '00:00:01', 50] }", "Open 10-10 5")]
    [InlineData(
        "{ KeepConstant: [2, '00:00:03'] }, { Inject: [4, '00:00:01', '00:00:05'] }",
        "Closed 2-2 3; Open 0-0 3, 4-4 5"
    )]
    public void Simulations_become_stages(string simulations, string expected)
    {
        var scenario = Apply($"LoadSimulationsSettings: [{simulations}]").Scenarios[0];

        Assert.Equal(
            expected,
            string.Join(
                "; ",
                scenario
                    .LaterLoads.Prepend(scenario.Load)
                    .Select(load =>
                        $"{load.Model} {string.Join(", ", load.Stages.Select(stage => $"{stage.From}-{stage.To} {stage.Duration.TotalSeconds}"))}"
                    )
            )
        );
    }

    [Fact]
    public void A_number_of_iterations_is_kept() =>
        Assert.Equal(
            40,
            Apply("LoadSimulationsSettings: [{ IterationsForConstant: [4, 40] }]").Scenarios[0].Load.Iterations
        );

    [Fact]
    public void Settings_apply_to_the_target_scenarios_and_the_rest_are_named()
    {
        var plan = Apply(
            JsonParser.Parse(File.ReadAllText(Checkout.Path("tests/fixtures/nbomber-config.json")), "c.json")
        );

        Assert.Equal(
            ("nightly", "buy", 1, 50),
            (plan.Name, Assert.Single(plan.Scenarios).Name, plan.WarmUp.TotalSeconds, plan.MaxFailures)
        );
        Assert.Equal(3, plan.Thresholds.Count);
        Assert.Equal("fast", plan.Scenarios[0].Settings["page"]);
        Assert.Equal("c.json: these settings are not honoured: ReportFolder.", Assert.Single(plan.Warnings));
    }

    [Theory]
    [InlineData("LoadSimulationsSettings: [{ KeepConstnt: [1, '00:00:01'] }]", "Did you mean 'KeepConstant'?")]
    [InlineData("LoadSimulationsSettings: [{ Inject: [1] }]", "not the values that Inject takes")]
    [InlineData("ThresholdSettings: [{ OkLatency: 'p95 < 1', StepName: nope }]", "nope")]
    public void A_flawed_setting_is_refused(string settings, string expected) =>
        Assert.Contains(expected, Make.Refusal(() => Apply(settings)));

    internal static Plan Apply(DataNode config) =>
        new NBomberConfig(config).ApplyTo(
            Make.Plan(TwoScenarios),
            new Field(YamlParser.Parse("{}", "parameters"), "").OpenMap()
        );

    private static Plan Apply(string settings) =>
        Apply(
            YamlParser.Parse(
                $"GlobalSettings: {{ ScenariosSettings: [{{ ScenarioName: buy, {settings} }}] }}",
                "c.json"
            )
        );
}
