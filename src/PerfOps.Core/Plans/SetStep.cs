using PerfOps.Templates;

namespace PerfOps.Plans;

/// <summary>A step that only gives variables their values. It is no request, and has no series.</summary>
/// <param name="Assignments">Each comes after those whose variables it uses.</param>
internal sealed record SetStep(IReadOnlyList<Assignment> Assignments)
    : Step(Name: "set " + string.Join(", ", Assignments.Select(one => one.Variable)), Identity: "set", Target: "")
{
    public override string? SideEffect => null;

    /// <exception cref="TemplateRenderException">A value cannot be computed.</exception>
    public void Apply(ITemplateContext scope, Dictionary<string, object?> variables)
    {
        for (var index = 0; index < Assignments.Count; index++)
        {
            var (variable, compute, list) = Assignments[index];
            var value = compute(scope);
            variables[variable] = value;
            if (list is not null && scope.Variable(list) is not null)
            {
                variables[list] = value;
            }
        }
    }
}
