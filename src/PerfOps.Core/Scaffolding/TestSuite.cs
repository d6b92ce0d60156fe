using System.Globalization;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;
using PerfOps.Thresholds;
using static PerfOps.Scaffolding.PlanDocumentBuilder;

namespace PerfOps.Scaffolding;

/// <summary>Derives a baseline, a stress, a spike and a soak test from normal traffic and SLOs.</summary>
internal sealed class TestSuite
{
    private const double DefaultErrorPercent = 0.1;

    private readonly PlanOutline outline;
    private readonly IReadOnlyList<Rule> slos;
    private readonly double errorPercent;

    /// <param name="normalRate">Requests a second.</param>
    public TestSuite(PlanOutline outline, double normalRate, IReadOnlyList<Rule> slos)
    {
        if (
            slos.FirstOrDefault(slo => slo.Operator is not ("<" or "<=") || !(IsLatency(slo) || IsErrors(slo))) is
            { } odd
        )
        {
            throw new PerfOpsException(
                $"-Slo: '{odd.Text}' is no upper limit on latency or errors, such as 'p99 < 800ms'."
            );
        }

        this.outline = outline;
        this.slos = slos;
        NormalRate = normalRate;
        errorPercent = slos.FirstOrDefault(IsErrors)?.Limit ?? DefaultErrorPercent;
        StepsAnIteration = outline.Scenarios.Average(scenario => scenario.ItemsAt("Steps").Count);
        Tests = [Baseline(), Stress(), Spike(), Soak()];
    }

    public double NormalRate { get; }

    public double StepsAnIteration { get; }

    public IReadOnlyList<SuiteTest> Tests { get; }

    public MapNode PlanOf(SuiteTest test) =>
        StarterPlan.Compose(
            outline,
            [
                Key(
                    "Stages",
                    test.Load.Stages.Select(stage =>
                        Map(
                            Key("Rate", stage.To),
                            Key("Duration", Durations.Format(stage.Duration)),
                            Key("Ramp", stage.From == stage.To ? null : true)
                        )
                    ),
                    test.Purpose
                ),
                .. test.Settings,
                Key("Thresholds", test.Rules),
            ]
        );

    private static bool IsLatency(Rule rule) => rule.Metric.Source == DistributionNames.Latency;

    private static bool IsErrors(Rule rule) => rule.Metric.Name == MetricCatalog.Errors.Name;

    private static string Number(double value) => value.ToString("0.###", CultureInfo.InvariantCulture);

    private SuiteTest Baseline()
    {
        var load = Load(new Stage(0, Rate(1), TimeSpan.FromMinutes(2)), Hold(1, 8));
        return new(
            "baseline",
            "Normal traffic must meet the SLOs.",
            load,
            [.. Limits(1, 1, errorPercent), "status_5xx == 0%", Throughput(load)],
            []
        );
    }

    private SuiteTest Stress()
    {
        var mostErrors = Math.Max(1, errorPercent);
        var tail = slos.Where(IsLatency).MaxBy(slo => slo.Metric.Percentile ?? 0);
        return new(
            "stress",
            "Steps up to five times normal traffic, to find where the SLOs break, then back to see it recover.",
            Load([.. Enumerable.Range(1, 5).Select(times => Hold(times, 5)), Hold(1, 5)]),
            [
                .. Limits(1.5, 2, mostErrors),
                $"latency_break > {Number(Rate(3))}",
                $"error_break > {Number(Rate(3))}",
                "recovered == 1",
            ],
            [
                Key("Goal", "Stress"),
                Key("BreakLatency", tail is null ? null : $"{Number(tail.Limit)}ms"),
                Key("BreakErrorPercent", errorPercent),
            ]
        );
    }

    private SuiteTest Spike() =>
        new(
            "spike",
            "Ten times normal traffic, at once, and the time that it takes to recover.",
            Load(Hold(1, 3), Hold(10, 5), Hold(1, 7)),
            [.. Limits(2, 3, Math.Max(2, errorPercent)), "recovery_time < 10s"],
            [Key("Goal", "Spike")]
        );

    private SuiteTest Soak()
    {
        var load = Load(Hold(1.5, 240));
        return new(
            "soak",
            "Half as much again as normal traffic for hours, to show leaks and drift. "
                + "Add Watch to follow the target's memory.",
            load,
            [.. Limits(1, 1, errorPercent), "status_5xx == 0%", $"rps >= {Number(NormalRate)}"],
            [Key("Goal", "Soak")]
        );
    }

    private static LoadShape Load(params Stage[] stages) => new(LoadModel.Open, stages);

    private double Rate(double times) => Math.Max(0.001, Math.Round(NormalRate * times / StepsAnIteration, 3));

    private Stage Hold(double times, int minutes) => new(Rate(times), Rate(times), TimeSpan.FromMinutes(minutes));

    // The ramp is part of the run, so the mean rate is below the normal one.
    private string Throughput(LoadShape load) =>
        $"rps >= {Number(0.95 * StepsAnIteration * load.AreaUntil(load.Duration) / load.Duration.TotalSeconds)}";

    private IEnumerable<string> Limits(double bodyFactor, double tailFactor, double mostErrors) =>
        slos.Where(IsLatency)
            .Select(slo =>
                $"{(slo.Selector is null ? "" : slo.Selector + ": ")}{slo.Metric.Name} {slo.Operator} "
                + $"{Number(slo.Limit * (slo.Metric.Percentile >= 99 || slo.Metric.Name == "max" ? tailFactor : bodyFactor))}ms"
            )
            .Append($"errors {(mostErrors == 0 ? "==" : "<")} {Number(mostErrors)}%");
}
