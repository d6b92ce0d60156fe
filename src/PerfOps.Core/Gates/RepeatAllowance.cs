using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Gates;

/// <summary>How many runs a gate may make of a plan. Unasked, it repeats only what is harmless and short.</summary>
/// <param name="Obstacle">Why it may not make more, as a clause.</param>
/// <param name="ExtraTime">The most time for the runs after the first; null when the user has set the number.</param>
internal sealed record RepeatAllowance(int MaxRuns, string Obstacle, TimeSpan? ExtraTime = null)
{
    public const int DefaultRuns = 5;

    private static readonly TimeSpan DefaultExtraTime = TimeSpan.FromMinutes(10);

    /// <param name="maxRepeat">What the user allows; null if nothing was said.</param>
    public static RepeatAllowance Of(Plan plan, int? maxRepeat)
    {
        if (maxRepeat < plan.Repeat)
        {
            throw new PerfOpsException($"-MaxRepeat {maxRepeat} is below Repeat, which asks for {plan.Repeat} runs.");
        }

        if (maxRepeat is { } stated)
        {
            return new RepeatAllowance(stated, $"-MaxRepeat is {stated}");
        }

        if (Harm(plan) is { } harm)
        {
            return new RepeatAllowance(plan.Repeat, harm);
        }

        var length = plan.WarmUp + plan.Groups.Max(group => group.Load.Duration);
        var runs = 1 + (int)Math.Min(DefaultRuns - 1, DefaultExtraTime / length);
        var obstacle = runs == DefaultRuns ? $"it makes at most {DefaultRuns} runs by itself" : OutOfTime;
        return new RepeatAllowance(runs, obstacle, DefaultExtraTime);
    }

    public static string OutOfTime => $"it takes at most {Durations.Format(DefaultExtraTime)} more by itself";

    private static string? Harm(Plan plan)
    {
        if (plan.IsRepeatStated)
        {
            return "Repeat is stated";
        }

        if (plan.Groups.Any(group => group.Load.Iterations is not null))
        {
            return "Iterations is stated";
        }

        if (plan.Scenarios.FirstOrDefault(scenario => scenario.Feed?.Order == FeedOrder.Once) is { } fed)
        {
            return $"each run uses up rows of the feed of '{fed.Name}'";
        }

        if (plan.IsStressTest || plan.Goal == Goal.Spike)
        {
            return "the test is meant to overload its target";
        }

        return plan.AllSteps.Select(step => step.SideEffect).FirstOrDefault(effect => effect is not null);
    }
}
