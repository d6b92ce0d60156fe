using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Analysis;

/// <summary>Answers the question that a run was made for, from its timeline.</summary>
internal static class RunAnalysis
{
    private static readonly TimeSpan MinSoakDuration = TimeSpan.FromMinutes(30);

    /// <summary>The goal that the plan states, or else the one that its thresholds or its stages suggest.</summary>
    public static Goal? GoalOf(Plan plan) => plan.Goal ?? GoalOfThresholds(plan) ?? GoalOfStages(plan);

    private static Goal? GoalOfThresholds(Plan plan)
    {
        bool AsksFor(params Metric[] metrics) =>
            plan.Thresholds.Any(threshold => metrics.Any(metric => metric.Name == threshold.Rule.Metric.Name));

        if (AsksFor(AnswerMetrics.LatencyBreak, AnswerMetrics.ErrorBreak))
        {
            return Goal.Stress;
        }

        return AsksFor(AnswerMetrics.LatencyDrift, AnswerMetrics.ErrorDrift, AnswerMetrics.MemoryDrift)
            ? Goal.Soak
            : null;
    }

    private static Goal? GoalOfStages(Plan plan)
    {
        var load = plan.Groups[0].Load;
        if (plan.Profile is not null || load.IsEndless)
        {
            return null;
        }

        var stepsUp = load.Stages.Zip(load.Stages.Skip(1)).Count(pair => pair.Second.To > pair.First.To);
        var risingSeconds = load.Stages.Where(stage => stage.To > stage.From).Sum(stage => stage.Seconds);
        if (stepsUp >= 2 || risingSeconds > load.Duration.TotalSeconds / 2)
        {
            return Goal.Stress;
        }

        if (Peak(load).From > 0 && load.Stages[^1].From > 0 && load.Stages[^1].From <= load.Peak / 2)
        {
            return Goal.Spike;
        }

        return load.Duration >= MinSoakDuration ? Goal.Soak : null;
    }

    public static Run AddTo(Run run, Plan plan)
    {
        run = run with
        {
            Warnings = [.. run.Warnings, .. run.Series.Select(BimodalityDetector.Warning).OfType<string>()],
        };

        // With several loads side by side there is no one level to name.
        var load = plan.Groups[0].Load;
        return (GoalOf(plan), plan.Groups.Count) switch
        {
            _ when SeriesSummary.Total([run]).Counts is { Outcomes: 0 } => run,
            (Goal.Soak, _) => SoakAnalysis.AddTo(run, load),
            (Goal.Stress, 1) => run with
            {
                Answers =
                [
                    .. StressAnalysis.Breaks(run, load, plan.Breaks),
                    .. AfterPeak(run, load, StressAnalysis.Calm(run)),
                ],
            },
            (Goal.Spike, 1) => run with { Answers = [.. Spike(run, load)] },
            _ => run,
        };
    }

    private static IEnumerable<Answer> Spike(Run run, LoadShape load)
    {
        var (from, to) = Peak(load);
        if (
            to < load.Duration.TotalSeconds
            && TimelineQueries.ErrorPercent(run.Timeline.Where(slice => slice.End() > from && slice.Start < to))
                is { } errors
        )
        {
            yield return new Answer(
                AnswerMetrics.SpikeErrors.Name,
                Units.Percent,
                $"{NumberFormat.Percent(errors)} of requests failed during the spike.",
                errors
            );
        }

        var beforePeak = run.Timeline.Where((slice, index) => index == 0 || slice.End() <= from);
        foreach (var answer in AfterPeak(run, load, [.. beforePeak]))
        {
            yield return answer;
        }
    }

    private static Answer[] AfterPeak(Run run, LoadShape load, List<TimeSlice> calm)
    {
        var fellAt = Peak(load).To;
        if (run.Iterations!.Seconds <= fellAt + 1e-6)
        {
            return [];
        }

        var time = RecoveryAnalysis.Time(
            calm,
            [.. run.Timeline.Where(slice => slice.Middle() > fellAt || slice == run.Timeline[^1])],
            fellAt
        );
        return [RecoveryAnalysis.Whether(time), time];
    }

    /// <summary>From when the load heads for its peak until it leaves it, in seconds.</summary>
    private static (double From, double To) Peak(LoadShape load)
    {
        var atPeak = load
            .Stages.Index()
            .Where(stage => stage.Item.To == load.Peak)
            .Select(stage => stage.Index)
            .DefaultIfEmpty(-1)
            .ToList();
        return (load.StartOf(atPeak[0]).TotalSeconds, load.StartOf(atPeak[^1] + 1).TotalSeconds);
    }
}
