using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Formats.Plans.NBomber;
using PerfOps.Formats.Tolerances;
using PerfOps.Parsing;
using PerfOps.Plans;

namespace PerfOps.Tests.Plans;

public class ScenarioSelectionTests
{
    private const string Shop = """
        Scenarios:
          - { Name: browse, Weight: 6, Steps: { Path: home } }
          - Name: checkout
            Weight: 3
            Thresholds: max < 9s
            Steps: [{ Name: cart, Path: cart }, { Name: pay, Path: pay }]
          - { Name: check-stock, Steps: { Path: stock } }
        """;

    private const string Steady = "Rate: 100\nDuration: 10s\n";

    [Theory]
    [InlineData("BROWSE", "browse")]
    [InlineData("['check*', checkout]", "checkout, check-stock")]
    [InlineData("[check?stock, browse]", "browse, check-stock")]
    public void Patterns_choose_scenarios_and_name_the_result(string only, string chosen)
    {
        var plan = SimulatedTest.Plan(Shop, $"Only: {only}");

        Assert.Equal(chosen, string.Join(", ", plan.Scenarios.Select(scenario => scenario.Name)));
        Assert.Equal($"api (only {chosen})", plan.Name);
    }

    [Theory]
    [InlineData("[browse, 'pay*']", "no scenario matches 'pay*'. The plan has 'browse', 'checkout', 'check-stock'.")]
    [InlineData("''", "no scenario matches ''")]
    [InlineData("[]", "name at least one scenario")]
    public void A_pattern_that_matches_nothing_is_refused(string only, string expected) =>
        Assert.Contains(expected, Make.Refusal(() => SimulatedTest.Plan(Shop, $"Only: {only}")));

    [Theory]
    [InlineData(Steady, "Only: checkout", "30/s for 10s")]
    [InlineData(Steady, "Only: checkout\nDuration: 2s", "30/s for 2s")]
    [InlineData(Steady, "Only: checkout\nRate: 50", "50/s for 10s")]
    [InlineData(Steady, "Only: checkout\nIterations: 1", "30/s, 1 iteration")]
    [InlineData("Users: 15\nIterations: 200\n", "Only: check-stock", "2 users, 20 iterations")]
    [InlineData("Users: 15\nIterations: 200\n", "Only: check-stock\nUsers: 7", "7 users, 20 iterations")]
    [InlineData("Rate: 1\nDuration: 4s\n", "Only: 'check*'", "0.5/s for 4s")]
    [InlineData("Stages: { Rate: 50, Duration: 5s, Ramp: true }\n", "Only: browse", "0 to 30/s over 5s")]
    public void A_scenario_keeps_its_share_unless_the_parameters_state_the_load(
        string load,
        string parameters,
        string expected
    ) => Assert.Equal(expected, SimulatedTest.Plan(load + Shop, parameters).Load.ToString());

    [Fact]
    public void A_scenario_sends_as_much_as_in_the_whole_plan_and_the_others_nothing()
    {
        var (whole, part) = (Run("{}"), Run("Only: browse"));

        Assert.Equal((600, 600, 600), (whole.Row("browse").Count, part.Row("browse").Count, part.Total.Count));
    }

    [Fact]
    public void A_load_of_its_own_is_no_part_of_the_shares()
    {
        var plan = SimulatedTest.Plan(
            $"{Steady}{Shop}\n  - {{ Name: admin, Users: 4, Steps: {{ Path: admin }} }}",
            "Only: [admin, browse]"
        );

        Assert.Equal("60/s and 4 users", plan.DescribePeaks());
    }

    [Theory]
    [InlineData("checkout/pay: p95 < 1s", false)]
    [InlineData("checkout: p95 < 1s", false)]
    [InlineData("rps >= 90", false)]
    [InlineData("total: count == 1300", false)]
    [InlineData("browse: rps >= 55", true)]
    [InlineData("*: p95 < 1s", true)]
    [InlineData("failed == 0", true)]
    [InlineData("rps < 500", true)]
    public void A_rule_that_needs_the_whole_plan_is_named_and_not_judged(string rule, bool isJudged)
    {
        var result = Run("Only: browse", $"Thresholds: ['{rule}', 'errors < 1%']\n");

        Assert.Equal(Verdict.Pass, result.Verdict);
        Assert.Equal(isJudged, result.Checks.Any(check => check.Rule == rule));
        Assert.Equal(!isJudged, result.Warnings.Any(warning => warning.Contains($"whole plan: '{rule}'.")));
    }

    [Theory]
    [InlineData("page", 0)]
    [InlineData("feed", 1)]
    public void A_rule_on_streams_goes_with_the_streams(string only, int rules)
    {
        const string Mixed = """
            BaseUri: http://localhost
            Thresholds: first_event_p95 < 1s
            Scenarios: [{ Name: page, Steps: { Path: / } }, { Name: feed, Steps: { Sse: /events } }]
            """;

        Assert.Equal(rules, Make.Plan(Mixed, $"Only: {only}").Thresholds.Count);
    }

    [Theory]
    [InlineData("", "Thresholds: 'checkout: p95 < 1s'", "-Only leaves out 'checkout', 'check-stock'.")]
    [InlineData("Thresholds: 'chekout: p95 < 1s'\n", "", "no series matches 'chekout'")]
    public void A_rule_among_the_parameters_or_with_a_mistake_is_still_refused(
        string keys,
        string parameter,
        string expected
    ) => Assert.Contains(expected, Make.Refusal(() => SimulatedTest.Plan(keys + Shop, "Only: browse\n" + parameter)));

    [Fact]
    public void What_only_the_other_scenarios_need_may_be_missing_and_a_name_by_place_stays()
    {
        const string Unnamed = """
            BaseUri: http://localhost
            Scenarios:
              - { Feed: absent.csv, Steps: [{ Path: '/a/{{id}}' }, { Path: /b, Headers: { Key: '{{env.PAY_KEY}}' } }] }
              - { Steps: [{ Path: /c }, { Path: /d }] }
            """;

        var plan = Make.Plan(Unnamed, "Only: scenario2");

        Assert.Equal(("scenario2", 0), (plan.Scenarios.Single().Name, plan.Warnings.Count));
        Assert.Contains("PAY_KEY", Make.Refusal(() => Make.Plan(Unnamed, "Only: scenario1")));
    }

    [Fact]
    public void Choosing_every_scenario_is_the_whole_plan() =>
        Assert.Equal(
            Fingerprints.OfWorkload(SimulatedTest.Plan(Shop)),
            Fingerprints.OfWorkload(SimulatedTest.Plan(Shop, "Only: '*'"))
        );

    [Fact]
    public void A_part_and_the_whole_are_never_compared_even_at_the_same_level_and_name()
    {
        var (whole, part) = (Run("Name: api"), Run("Name: api\nOnly: browse\nRate: 100"));

        Assert.All(
            [(whole, part), (part, whole)],
            ((PerfResult Current, PerfResult Before) sides) =>
            {
                Assert.Equal(
                    "NothingCompared",
                    BaselineComparison.Compare(sides.Current, sides.Before, new()).Findings[0].Code
                );
                Assert.Null(Make.History([sides.Before], 10).Compare(sides.Current, new()));
            }
        );
        Assert.Equal(
            Verdict.Pass,
            Make.History([part, whole], 10).Compare(Run("Name: api\nOnly: 'b*'\nRate: 100"), new()).Verdict
        );
    }

    [Fact]
    public void A_tolerance_file_of_the_whole_plan_still_fits()
    {
        var limits = ToleranceFile.Read(
            YamlParser.Parse(
                "Series:\n- { Name: browse, Rules: max < 1s }\n- { Name: 'check*', Rules: max < 1s }",
                "limits.yaml"
            )
        );

        var judged = ToleranceValidator.Apply(Run("Only: browse"), null, limits);

        Assert.Empty(ToleranceValidator.Problems(limits, SimulatedTest.Plan(Shop, "Only: browse").StatedSeries));
        Assert.Equal(Verdict.Pass, judged.Verdict);
        Assert.Contains("judged nothing: limits.yaml line 3", Assert.Single(judged.Warnings));
    }

    [Theory]
    [InlineData("Only: browse", 1)]
    [InlineData("{}", 2)]
    public void A_tolerance_files_least_total_is_for_the_whole_plan_alone(string parameters, int checks)
    {
        var limits = ToleranceFile.Read(
            YamlParser.Parse("Series: { Name: total, Rules: [rps >= 90, failed == 0] }", "limits.yaml")
        );

        var judged = ToleranceValidator.Apply(Run(parameters), null, limits);

        Assert.Equal((Verdict.Pass, checks), (judged.Verdict, judged.Checks.Count(check => check.Series == "total")));
        Assert.Equal(checks == 1, judged.Warnings.Any(warning => warning.Contains("'rps >= 90' needs the whole plan")));
    }

    [Fact]
    public void It_beats_the_targets_of_an_NBomber_configuration()
    {
        var config = new NBomberConfig(
            YamlParser.Parse(
                "TestName: shop\nTargetScenarios: [checkout]\n"
                    + "GlobalSettings: { ScenariosSettings: [{ ScenarioName: checkout }] }",
                "c"
            )
        );

        var plan = config.ApplyTo(SimulatedTest.Plan(Shop, "Only: browse"), Make.Parameters("Only: browse"));

        Assert.Equal(
            ("shop (only browse)", "browse", 0),
            (plan.Name, plan.Scenarios.Single().Name, plan.Warnings.Count)
        );
    }

    private static PerfResult Run(string parameters, string keys = "") =>
        new SimulatedService(_ => new(20)).Run(SimulatedTest.Plan(Steady + keys + Shop, parameters));
}
