using PerfOps.Comparison.Tolerances;
using PerfOps.Gates;
using PerfOps.History;

namespace PerfOps.Tests.Gates;

public class SensitivityTests
{
    private const string Load = "Rate: 30\nDuration: 10s\n";
    private const string Code = "LimitNotVisible";

    private static readonly Tolerance Required = new() { RequiresSensitivity = true };

    // Each run is this many times as slow as the usual one.
    private static readonly double[] Swings = [1, 1.06, 0.94, 1.04, 0.96];

    [Fact]
    public void A_gate_that_would_pass_blind_measures_until_it_can_see_the_limit()
    {
        var baseline = Record(5);

        var plain = Gate(baseline, new());
        var service = Swinging();
        var required = Gate(baseline, Required, service);

        Assert.Equal((Verdict.Pass, 1, true), (plain.Verdict, plain.Runs.Count, Reach(plain) > 15));
        Assert.Equal((Verdict.Pass, 15), (required.Verdict, Reach(required)));
        Assert.InRange(required.Runs.Count, 2, 9);
        Assert.Contains("must see the limit on p50. api: only a change of", service.Announcements[0]);
    }

    [Fact]
    public void It_fails_when_its_runs_are_used_up_and_the_runs_that_it_asks_for_settle_it()
    {
        var result = Gate(Record(5), Required, maxRuns: 1);

        var finding = Assert.Single(result.Findings);
        Assert.Equal((Verdict.Fail, Code), (result.Verdict, finding.Code));
        Assert.Matches(
            @"the 15% limit on p50: only a change of \d+% or more would show. About \d more runs? would",
            finding.Text
        );
        Assert.Contains("-MaxRepeat 5 would allow it", Assert.Single(result.Warnings));
    }

    [Fact]
    public void It_stops_early_when_only_the_baseline_could_help()
    {
        var result = Gate(Record(1), Required);

        Assert.Equal((Code, 3), (result.Findings[0].Code, result.Runs.Count));
        Assert.Contains("of the baseline", result.Summary);
    }

    [Fact]
    public void It_says_when_no_number_of_runs_would_do() =>
        Assert.Contains("raise the limit, or use -Against", Gate(Record(5), Required.WithLimit(3)).Summary);

    [Theory]
    [InlineData(null, Verdict.Fail)]
    [InlineData(false, Verdict.Pass)]
    public void A_plans_demand_travels_with_its_result_and_a_parameter_beats_it(bool? parameter, Verdict verdict)
    {
        var saved = ResultFile.Write(Swinging().Run(SimulatedTest.Plan(Load + "RequireSensitivity: true")));
        var history = new Baseline("", History: Make.History([Record(5).Result], 10));

        Assert.All(
            [Record(5), history],
            baseline =>
                Assert.Equal(
                    verdict,
                    baseline.Compare(ResultFile.Read(saved, "saved"), new() { RequiresSensitivity = parameter }).Verdict
                )
        );
    }

    [Fact]
    public void A_tail_counts_only_when_it_is_named() =>
        Assert.Contains("limit on p95", Gate(Record(5), Required with { Metrics = ["p95"] }).Summary);

    [Fact]
    public void A_regression_fails_as_itself_and_advisory_only_warns()
    {
        var slow = Gate(Record(1), Required, new SimulatedService(_ => new(300)));

        Assert.Equal((1, false), (slow.Runs.Count, slow.Findings.Any(finding => finding.Code == Code)));
        Assert.Equal(Verdict.Warn, Gate(Record(1), Required with { Advisory = true }).Verdict);
    }

    [Theory]
    [InlineData(null, Verdict.Fail)]
    [InlineData(0.0, Verdict.Pass)]
    [InlineData(5.0, Verdict.Pass)]
    public void The_default_floor_hides_a_limit_but_the_users_own_is_a_part_of_it(double? floor, Verdict verdict)
    {
        var limits = Required.WithLimit(30) with { FloorMilliseconds = floor };

        Assert.Equal(verdict, new Baseline("", Make.Repeats(0.5)).Compare(Make.Repeats(0.5), limits).Verdict);
    }

    [Fact]
    public void A_method_that_cannot_tell_is_refused() =>
        Assert.Contains(
            "Welch",
            Make.Refusal(() => new Tolerance { Method = ComparisonMethod.Welch }.WithSensitivity(true))
        );

    private static double? Reach(PerfResult result) =>
        result.Comparisons.First(row => row.Metric == "p50").ReachPercent;

    private static SimulatedService Swinging() => new(request => new(100 * Swings[(request.Run - 1) % Swings.Length]));

    private static Baseline Record(int runs) =>
        new("", Swinging().Run(SimulatedTest.Plan($"{Load}Repeat: {runs}")).WithoutFindings());

    private static PerfResult Gate(
        Baseline baseline,
        Tolerance limits,
        SimulatedService service = null,
        int maxRuns = 10
    ) =>
        (service ?? Swinging()).Gate(
            SimulatedTest.Plan(Load),
            new(GateMode.Auto, [], limits, baseline),
            new(maxRuns, "that is the most")
        );
}
