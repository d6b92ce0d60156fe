using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;
using PerfOps.Thresholds;

namespace PerfOps.Capacity;

/// <summary>Finds the highest steady rate, or number of users, at which the rules still hold.</summary>
/// <param name="runAt">Runs one trial of the plan given, with a label for its progress.</param>
internal sealed class CapacitySearch(
    Plan plan,
    CapacitySearchStrategy strategy,
    TimeSpan trialLength,
    Func<Plan, string, Task<Run>> runAt
)
{
    private const string DefaultLatencyRule = "p99 < 2s";
    private const string DefaultErrorRule = "errors < 1%";

    private readonly List<CapacityTrial> trials = [];
    private readonly IReadOnlyList<string> rules = RulesOf(plan);

    /// <summary>The plan's thresholds. Latency and errors are always limited.</summary>
    public static IReadOnlyList<string> RulesOf(Plan plan) =>
        [
            .. plan.Thresholds.Select(threshold => threshold.Rule.Text).DefaultIfEmpty(DefaultLatencyRule),
            .. plan.Thresholds.Any(threshold => threshold.Rule.Metric.LimitsErrors) ? [] : new[] { DefaultErrorRule },
        ];

    public async Task<PerfResult> RunAsync()
    {
        CapacityTrial? held = null,
            failed = null;
        while (strategy.Next(held?.Level, failed?.Level) is { } level)
        {
            // One hiccup must not halve the answer.
            var trial = await Try(level);
            trial = trial is { Objection: not null, IsGross: false, Run.AbortReason: null } ? await Try(level) : trial;
            if (trial.Run.AbortReason is not null && !IsOverload(trial))
            {
                return Finish(trial, held, failed);
            }

            (held, failed) = trial.Objection is null ? (trial, failed) : (held, trial);
        }

        return Finish(held ?? failed!, held, failed);
    }

    /// <summary>What is known so far, around a trial that was stopped.</summary>
    public PerfResult Stopped(Run partial) =>
        new(plan.Name, [partial with { Trials = [.. trials.Select(trial => trial.Row)] }]);

    // A target that an earlier level reached, and that this one cannot, has been knocked over.
    private bool IsOverload(CapacityTrial trial) =>
        trials.Exists(earlier => earlier.Objection is null)
        && trial.Run.Series.Any(series => series.Counts is { Failed: > 0, Interrupted: 0, Ok: 0 });

    private LoadShape Shape(double level) =>
        plan.Load with
        {
            Model = strategy.Model,
            Stages = [new Stage(level, level, trialLength)],
            Iterations = null,
        };

    private async Task<CapacityTrial> Try(double level)
    {
        var variant = plan with
        {
            Load = Shape(level),
            Scenarios = [.. plan.Scenarios.Select(scenario => scenario with { Load = null })],
            WarmUp = trials.Count == 0 ? plan.WarmUp : TimeSpan.Zero,
            Thresholds = [],
            MaxFailures = null,
            Goal = null,
        };
        var run = await runAt(variant, $"trying {Shape(level).DescribeLevel(level)}");
        trials.Add(new CapacityTrial(level, run, rules, strategy.Model == LoadModel.Open));
        return trials[^1];
    }

    private PerfResult Finish(CapacityTrial shown, CapacityTrial? held, CapacityTrial? failed)
    {
        string Describe(CapacityTrial trial) => Shape(trial.Level).DescribeLevel(trial.Level);

        var caveat = (held, failed) switch
        {
            (null, _) => null,
            _ when shown.Run.AbortReason is not null =>
                $"The search was cut short, so the target can take at least {Describe(held)}.",
            (_, null) =>
                $"The rules held up to the ceiling, so the target can take at least {Describe(held)}. "
                    + "Raise -Ceiling to find its limit.",
            (_, { Run.GeneratorWasLimit: true }) =>
                $"At {Describe(failed)} the generator was the limit, not the target, "
                    + $"which can take at least {Describe(held)}.",
            _ => null,
        };
        var text = caveat
            ?? (
                held is null
                    ? ""
                    : $"The rules hold up to {Describe(held)}. At {Describe(failed!)}: {failed!.Objection}"
            );
        var unit = strategy.Model == LoadModel.Open ? Units.PerSecond : "users";
        var run = shown.Run with
        {
            Trials = [.. trials.Select(trial => trial.Row)],
            Answers = held is null
                ? null
                :
                [
                    new Answer(
                        AnswerMetrics.Capacity.Name,
                        unit,
                        text,
                        held.Level,
                        held.Level,
                        caveat is null ? failed!.Level : null
                    ),
                ],
            Workload = shown.Run.Workload is { } workload
                ? Fingerprints.OfSearch(workload, plan, strategy.Model)
                : null,
            GeneratorWasLimit = failed?.Run.GeneratorWasLimit,
            Warnings = caveat is null ? shown.Run.Warnings : [.. shown.Run.Warnings, caveat],
        };
        var result = RuleEvaluator.ApplyLeniently(
            new PerfResult(plan.Name, [run]).With([], warnings: plan.Warnings),
            rules
        );

        if (held is not null || run.AbortReason is not null)
        {
            return result;
        }

        return result.With([
            new CheckRow(
                SeriesSummary.TotalName,
                "some level holds",
                CheckVerdict.Fail,
                $"even {Describe(shown)} did not hold. {shown.Objection}"
            ),
        ]);
    }
}
