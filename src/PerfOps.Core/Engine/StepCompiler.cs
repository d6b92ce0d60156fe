using PerfOps.Engine.Steps;
using PerfOps.Plans;

namespace PerfOps.Engine;

/// <summary>Makes a plan's steps ready to run, each with its action and the name of its series.</summary>
internal sealed class StepCompiler(StepServices services)
{
    /// <summary>For a set-up or a tear-down, which has no series.</summary>
    public List<CompiledStep> Uncounted(IEnumerable<Step> steps) =>
        [
            .. steps.Select(step => new CompiledStep(step.Name, step, services.ActionOf(step))
            {
                Steps = Uncounted((step as GroupStep)?.Steps ?? []),
            }),
        ];

    public List<CompiledStep> Measured(Scenario scenario) =>
        [.. scenario.Steps.Select(step => Measured(scenario, step, isConditional: false))];

    /// <param name="isConditional">Whether a group around it may be left out.</param>
    private CompiledStep Measured(Scenario scenario, Step step, bool isConditional)
    {
        var group = step as GroupStep;
        var series = scenario.SeriesName(step);
        isConditional |= step.If.Count > 0 || group?.Repetition?.Source is not null;
        return new CompiledStep(series, step, services.ActionOf(step), Fingerprints.OfSeries(scenario, step))
        {
            Steps = [.. group?.Steps.Select(inner => Measured(scenario, inner, isConditional)) ?? []],
            SpanSeries = step switch
            {
                GroupStep { IsTimed: true } => series,
                { Polling: not null, IsUntimed: false } => scenario.WaitName(step),
                _ => null,
            },
            IsConditional = isConditional,
        };
    }
}
