using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Running;

/// <summary>What running a plan would do.</summary>
internal static class PlanPreview
{
    public static string Describe(Plan plan)
    {
        var load = plan.Load;
        List<string> lines = [$"Load {plan.Target} with '{plan.Name}'{(plan.Repeat > 1 ? $", {plan.Repeat} times" : "")}."];
        if (plan.WaitFor is { } probe)
        {
            lines.Add($"Wait up to {Durations.Format(plan.WaitTimeout)} for '{probe.Name}'.");
        }

        if (plan.WarmUp > TimeSpan.Zero)
        {
            var warmUp = load.WarmUp(plan.WarmUp);
            lines.Add($"Warm-up: {warmUp.Describe(warmUp.Stages[0])}, not counted");
        }

        lines.AddRange(load.Stages.Select((stage, index) => $"Stage {index + 1}: {load.Describe(stage)}"));
        if (load.Pacing > TimeSpan.Zero)
        {
            lines.Add($"Pacing: each user starts at most one iteration every {Durations.Format(load.Pacing)}");
        }

        lines.Add($"Expected: {Expected(plan)}");
        lines.AddRange(plan.Thresholds.Select(rule => $"Threshold: {rule.Text}"));
        return string.Join("\n  ", lines);
    }

    private static string Expected(Plan plan)
    {
        var load = plan.Load;
        var iterations = load.Model == LoadModel.Open
            ? new ArrivalSchedule(load).Count
            : new UserSchedule(load).WantedBefore(load.Duration) ?? load.Iterations;
        if (iterations is null)
        {
            return "as many requests as the target can answer, since the users are not paced";
        }

        var stepsEach = plan.Scenarios.Sum(one => one.Weight * one.Steps.Count) / plan.Scenarios.Sum(one => one.Weight);
        var requests = (long)Math.Round(iterations.Value * stepsEach);
        var bound = load.Model == LoadModel.Closed && !load.IsEndless ? "up to " : "";
        var inAll = plan.Repeat > 1 ? $" a run, {Figures.Count(requests * plan.Repeat)} in all" : "";
        return $"{bound}{Figures.Plural(requests, "request")}{inAll}";
    }
}
