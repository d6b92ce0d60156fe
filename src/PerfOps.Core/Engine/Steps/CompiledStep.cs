using PerfOps.Plans;

namespace PerfOps.Engine.Steps;

/// <summary>A step of a plan, ready to run.</summary>
/// <param name="Action">Null for a pause, a Set step or a group.</param>
internal sealed record CompiledStep(string Series, Step Definition, IStepAction? Action, string? Fingerprint = null)
{
    /// <summary>A group's own steps.</summary>
    public IReadOnlyList<CompiledStep> Steps { get; init; } = [];

    /// <summary>The series for the whole time of a named group or of a wait; null for any other step.</summary>
    public string? SpanSeries { get; init; }

    /// <summary>Whether an If or a ForEach may leave it out of every iteration.</summary>
    public bool IsConditional { get; init; }

    /// <summary>Whether its tries are recorded in its series.</summary>
    public bool IsTimed => Action is not null && !Definition.IsUntimed;

    /// <summary>Every step in order, with each group before its own steps.</summary>
    public static IEnumerable<CompiledStep> Flatten(IEnumerable<CompiledStep> steps) =>
        steps.SelectMany(step => Flatten(step.Steps).Prepend(step));

    /// <summary>The first of these steps that does something; null when none does.</summary>
    public static CompiledStep? FirstAction(params IEnumerable<CompiledStep> steps) =>
        Flatten(steps).FirstOrDefault(step => step.Action is not null || step.Definition is SetStep);

    /// <summary>The first of these steps that has a series; null when none has.</summary>
    public static CompiledStep? FirstTimed(params IEnumerable<CompiledStep> steps) =>
        Flatten(steps).FirstOrDefault(step => step.IsTimed);
}
