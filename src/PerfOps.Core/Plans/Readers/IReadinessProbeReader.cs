using PerfOps.Parsing;

namespace PerfOps.Plans.Readers;

/// <summary>The kind of step that also serves a plan's WaitFor key.</summary>
internal interface IReadinessProbeReader
{
    /// <summary>Reads the step that must succeed before the run starts.</summary>
    /// <param name="scenarios">They lend their target to a probe that names none.</param>
    Step ReadProbe(Field waitFor, IReadOnlyList<Scenario> scenarios, PlanContext context, VariableScope variables);
}
