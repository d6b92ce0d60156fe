using System.Text.Json;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Plans;

/// <summary>A test that is ready to run: read, merged with its parameters and profile, and found sound.</summary>
internal sealed record Plan
{
    public required string Name { get; init; }

    /// <summary>The load that the scenarios without one of their own share.</summary>
    public required LoadShape Load { get; init; }

    public required IReadOnlyList<Scenario> Scenarios { get; init; }

    /// <summary>Null unless some of the scenarios that the plan states are left out.</summary>
    public ScenarioSelection? Selection { get; init; }

    public required IReadOnlyList<Threshold> Thresholds { get; init; }

    public required Secrets Secrets { get; init; }

    public required ConnectionSettings Connection { get; init; }

    /// <summary>Producers and consumers. The producers, if there are any, are also the plan's one scenario.</summary>
    public BrokerStep? Queue { get; init; }

    public IReadOnlyList<Step> Setup { get; init; } = [];

    public IReadOnlyList<Step> Teardown { get; init; } = [];

    public IReadOnlyList<WatchTarget> Watch { get; init; } = [];

    public DiagnosisSettings Diagnosis { get; init; } = new();

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public Profile? Profile { get; init; }

    public Goal? Goal { get; init; }

    public required BreakingPoint Breaks { get; init; }

    /// <summary>Whether it is one host's part, whose figures answer no question until they are merged.</summary>
    public bool IsPart { get; init; }

    public TimeSpan WarmUp { get; init; }

    public int Repeat { get; init; } = 1;

    /// <summary>Whether the user said how many runs to make, so that no gate adds to them unasked.</summary>
    public bool IsRepeatStated { get; init; }

    /// <summary>
    /// Whether it sets out to break its target: by its goal, its profile, or a threshold on where it breaks.
    /// </summary>
    public bool IsStressTest =>
        Goal == Plans.Goal.Stress
        || Thresholds.Any(threshold =>
            threshold.Rule.Metric == AnswerMetrics.LatencyBreak || threshold.Rule.Metric == AnswerMetrics.ErrorBreak
        );

    /// <summary>Whether a comparison of its result fails when it could not have seen its limit.</summary>
    public bool RequiresSensitivity { get; init; }

    /// <summary>Whether the samples in its result hold the start of their replies.</summary>
    public bool KeepsBodies { get; init; }

    public long? Seed { get; init; }

    public long? MaxFailures { get; init; }

    /// <summary>Whether a cap on failures or a threshold can abort its run.</summary>
    public bool HasSafetyStop =>
        MaxFailures is not null
        || Scenarios.Any(scenario => scenario.MaxFailures is not null)
        || Thresholds.Any(threshold => threshold.AbortAfter is not null);

    /// <summary>Null when the target is already running.</summary>
    public ServicePlan? Service { get; init; }

    /// <summary>The request that must succeed before the run starts.</summary>
    public Step? WaitFor { get; init; }

    public TimeSpan WaitTimeout { get; init; }

    /// <summary>Each load that runs, with the scenarios that share it.</summary>
    public IReadOnlyList<(LoadShape Load, IReadOnlyList<Scenario> Scenarios)> Groups
    {
        get
        {
            if (Scenarios.Count == 0)
            {
                return [(Load, [])];
            }

            return
            [
                .. Scenarios
                    .GroupBy(scenario => scenario.Load is null ? null : scenario.Name)
                    .Select(group => (group.First().Load ?? Load, (IReadOnlyList<Scenario>)[.. group])),
                .. Scenarios.SelectMany(scenario =>
                    scenario.LaterLoads.Select(load => (load, (IReadOnlyList<Scenario>)[scenario]))
                ),
            ];
        }
    }

    public IReadOnlyList<(string Name, JsonElement? Parameters)> Series =>
        [
            .. Scenarios.SelectMany(scenario =>
                scenario
                    .Measured.Select(scenario.SeriesName)
                    .Concat(scenario.SpanNames)
                    .Select(name => (name, scenario.Parameters))
            ),
            .. (Queue?.OtherSeries ?? []).Select(name => (name, (JsonElement?)null)),
        ];

    /// <summary>Its <see cref="Series"/>, with those of the scenarios that are left out.</summary>
    public IReadOnlyList<(string Name, JsonElement? Parameters)> StatedSeries => Selection?.AllSeries ?? Series;

    /// <summary>The second names of the series that have one, by their names.</summary>
    public Dictionary<string, string> FormerSeriesNames =>
        Scenarios
            .SelectMany(one =>
                one.Measured.Select(step => (Name: one.SeriesName(step), Former: one.FormerSeriesName(step)))
            )
            .Where(series => series.Name != series.Former)
            .DistinctBy(series => series.Name)
            .ToDictionary();

    /// <summary>The texts of its thresholds.</summary>
    public IReadOnlyList<string> Rules => [.. Thresholds.Select(threshold => threshold.Rule.Text)];

    /// <summary>Its <see cref="Groups"/>, each with another load in place of its own.</summary>
    public IEnumerable<(LoadShape Load, IReadOnlyList<Scenario> Scenarios)> GroupsWith(
        Func<LoadShape, LoadShape> reshape
    ) => Groups.Select(group => (reshape(group.Load), group.Scenarios));

    /// <summary>The same plan, with all its scenarios sharing another load.</summary>
    public Plan Under(LoadShape load) =>
        this with
        {
            Load = load,
            Scenarios = [.. Scenarios.Select(scenario => scenario with { Load = null, LaterLoads = [] })],
        };

    /// <summary>Such as "20/s and 3 users".</summary>
    public string DescribePeaks() =>
        string.Join(" and ", Groups.Select(group => group.Load.DescribeLevel(group.Load.Peak)));

    /// <summary>How long the load of these scenarios, which is one of <see cref="Groups"/>, is warmed up.</summary>
    public TimeSpan WarmUpOf(IReadOnlyList<Scenario> scenarios) =>
        scenarios is [{ WarmUp: { } own }, ..] ? Durations.Min(own, WarmUp) : WarmUp;

    /// <summary>The steps whose times count, which leaves out pauses, untimed steps, set-up and tear-down.</summary>
    public IEnumerable<Step> MeasuredSteps => Scenarios.SelectMany(scenario => scenario.Measured);

    /// <summary>What is under load, safe to show.</summary>
    public string Target =>
        string.Join(", ", MeasuredSteps.Append(Queue).OfType<Step>().Select(step => step.Target).Distinct());

    /// <summary>Whether every measured step is known to go to this machine.</summary>
    public bool IsTargetLocal =>
        Scenarios.Count > 0 && MeasuredSteps.All(step => step.KnownAddress?.IsLoopback == true);

    /// <summary>Every step once, with those of set-up and tear-down, and a queue that is in no scenario.</summary>
    public IEnumerable<Step> AllSteps
    {
        get
        {
            var ofScenarios = Scenarios.SelectMany<Scenario, Step>(one =>
                [.. one.UserSetup, .. one.Steps, .. one.UserTeardown, .. one.Setup, .. one.Teardown]
            );
            List<Step> steps = [.. ofScenarios, .. Setup, .. Teardown];
            if (Queue is not null && Scenarios.Count == 0)
            {
                steps.Add(Queue);
            }

            return steps.Flatten();
        }
    }

    /// <summary>Whether the result may hold metrics that only the run itself can name.</summary>
    public bool AddsMetrics =>
        Watch.Count > 0 || Service is not null || Diagnosis.HasOwnSource || AllSteps.Any(step => step.AddsMetrics);

    /// <summary>Whether there may be a way to see what its target does for a request.</summary>
    public bool CanBeTraced =>
        Queue is null
        && (Service is not null || Diagnosis.HasOwnSource || Watch.Any(target => target.Process is not null));

    /// <summary>The same plan, which also collects the metrics that these rules or names go by, if it can.</summary>
    public Plan Collecting(IReadOnlyCollection<string> texts) =>
        CanBeTraced ? this with { Diagnosis = Diagnosis.For(texts) } : this;
}
