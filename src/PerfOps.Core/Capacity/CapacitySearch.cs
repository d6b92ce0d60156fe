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

    /// <summary>The levels that have ended; null before the first has. May be read from any thread.</summary>
    public PerfResult? Finished { get; private set; }

    /// <summary>The plan's thresholds. Latency and errors are always limited.</summary>
    public static IReadOnlyList<string> RulesOf(Plan plan)
    {
        var rules = plan.Rules.DefaultIfEmpty(DefaultLatencyRule).ToList();
        if (!plan.Thresholds.Any(threshold => threshold.Rule.Metric.LimitsErrors))
        {
            rules.Add(DefaultErrorRule);
        }

        return rules;
    }

    public async Task<PerfResult> RunAsync()
    {
        CapacityTrial? held = null;
        CapacityTrial? failed = null;
        while (strategy.Next(held?.Level, failed?.Level) is { } level)
        {
            var trial = await TryPastHiccup(level);
            for (var runs = 1; runs < plan.Repeat && trial.Objection is null; runs++)
            {
                trial = await TryPastHiccup(level);
            }

            if (trial.Run.AbortReason is not null && !IsOverload(trial))
            {
                return Finish(trial, held, failed);
            }

            if (trial.Objection is null)
            {
                held = trial;
            }
            else
            {
                failed = trial;
            }
        }

        return Finish(held ?? failed!, held, failed);
    }

    /// <summary>What is known so far, around a trial that was stopped.</summary>
    public PerfResult Stopped(Run partial) =>
        new(plan.Name, [partial with { Trials = [.. trials.Select(trial => trial.Row)] }]);

    // A target that an earlier level reached, and that this one cannot, has been knocked over. The search goes on below
    // that level, unless the plan has said where load must stop.
    private bool IsOverload(CapacityTrial trial) =>
        !plan.HasSafetyStop
        && trials.Exists(earlier => earlier.Objection is null)
        && trial.Run.Series.Any(series => series.Counts is { Failed: > 0, Interrupted: 0, Ok: 0 });

    private LoadShape Shape(double level) => plan.Load.Steady(level, trialLength) with { Model = strategy.Model };

    // A narrow failure is tried again, so that one hiccup does not halve the answer.
    private async Task<CapacityTrial> TryPastHiccup(double level)
    {
        var trial = await Try(level);
        return trial is { Objection: not null, IsGross: false, Run.AbortReason: null } ? await Try(level) : trial;
    }

    private async Task<CapacityTrial> Try(double level)
    {
        // StartAfter counts from the start of the search, or one that outlasts a trial would never come.
        var guards = plan
            .Thresholds.Where(threshold => threshold.IsGuard)
            .Select(guard => guard with { StartAfter = guard.StartAfter - (trials.Count * trialLength) });
        var variant = plan.Under(Shape(level)) with
        {
            WarmUp = trials.Count == 0 ? plan.WarmUp : TimeSpan.Zero,
            Thresholds = [.. guards],
            Goal = null,
        };
        var run = await runAt(variant, $"trying {Shape(level).DescribeLevel(level)}");
        trials.Add(new CapacityTrial(level, run, rules, strategy.Model == LoadModel.Open));
        Finished = Stopped(run);
        return trials[^1];
    }

    /// <param name="shown">The trial whose figures the result holds.</param>
    /// <param name="held">The highest level that held.</param>
    /// <param name="failed">The lowest level that did not.</param>
    private PerfResult Finish(CapacityTrial shown, CapacityTrial? held, CapacityTrial? failed)
    {
        var bottleneck = held is null || failed is null ? null : new Bottleneck(plan, held, failed);
        var run = shown.Run with
        {
            Trials = [.. trials.Select(trial => trial.Row)],
            Answers = null,
            Workload = shown.Run.Workload is { } workload
                ? Fingerprints.OfSearch(workload, plan, strategy.Model)
                : null,
            GeneratorWasLimit = bottleneck?.IsOnGeneratorSide == true ? true : null,
        };
        if (held is not null)
        {
            run = WithCapacity(run, held, failed, bottleneck);
        }

        var result = new PerfResult(plan.Name, [run]).With([], warnings: plan.Warnings);
        result = RuleEvaluator.ApplyLeniently(result, rules);
        if (held is not null || run.AbortReason is not null)
        {
            return result;
        }

        var reason = new CheckReason.NoLevelHeld(Describe(shown), shown.Objection);
        return result.With([new CheckRow(SeriesSummary.TotalName, "some level holds", CheckVerdict.Fail, reason)]);
    }

    private Run WithCapacity(Run run, CapacityTrial held, CapacityTrial? failed, Bottleneck? bottleneck)
    {
        var unit = strategy.Model == LoadModel.Open ? Units.PerSecond : "users";
        Answer Capacity(string text, double? upperBound) =>
            new(AnswerMetrics.Capacity.Name, unit, text, held.Level, held.Level, upperBound);

        if (WhyOnlyALowerBound(run, held, failed, bottleneck) is { } caveat)
        {
            return run with { Answers = [Capacity(caveat, upperBound: null)], Warnings = [.. run.Warnings, caveat] };
        }

        var found =
            $"The rules hold up to {Describe(held)}. At {Describe(failed!)}: {failed!.Objection} {bottleneck!.Resource}";
        return run with { Answers = [Capacity(found, failed.Level)] };
    }

    /// <summary>A warning that the target's own limit was not reached; null when it was.</summary>
    private string? WhyOnlyALowerBound(Run run, CapacityTrial held, CapacityTrial? failed, Bottleneck? bottleneck)
    {
        var atLeast = $"can take at least {Describe(held)}.";
        if (run.AbortReason is not null)
        {
            return $"The search was cut short, so the target {atLeast}";
        }

        if (failed is null)
        {
            return $"The rules held up to the ceiling, so the target {atLeast} Raise -Ceiling to find its limit.";
        }

        return bottleneck!.IsOnGeneratorSide ? $"At {Describe(failed)} {bottleneck.GeneratorSide} {atLeast}" : null;
    }

    private string Describe(CapacityTrial trial) => Shape(trial.Level).DescribeLevel(trial.Level);
}
