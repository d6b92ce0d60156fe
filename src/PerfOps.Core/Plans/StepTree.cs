namespace PerfOps.Plans;

/// <summary>Looks through the groups in a list of steps.</summary>
internal static class StepTree
{
    /// <summary>Every step in order, with each group before its own steps.</summary>
    public static IEnumerable<Step> Flatten(this IEnumerable<Step> steps) =>
        steps.SelectMany(step => step is GroupStep group ? group.Steps.Flatten().Prepend(step) : [step]);

    /// <summary>The steps that do something, which leaves out pauses, Set steps and the groups themselves.</summary>
    public static IEnumerable<Step> Actions(this IEnumerable<Step> steps) =>
        steps.Flatten().Where(step => step is not (PauseStep or SetStep or GroupStep));

    /// <summary>The steps that have a series.</summary>
    public static IEnumerable<Step> Timed(this IEnumerable<Step> steps) =>
        steps.Actions().Where(step => !step.IsUntimed);
}
