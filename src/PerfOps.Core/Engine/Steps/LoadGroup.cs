using PerfOps.Plans;

namespace PerfOps.Engine.Steps;

/// <summary>A load, and the journeys that share it.</summary>
internal sealed record LoadGroup(LoadShape Load, IReadOnlyList<CompiledScenario> Scenarios)
{
    /// <summary>Makes a model that sends by itself, from the run's parts and a seed; null for the general ones.</summary>
    public Func<LoadGroup, RunContext, long, ILoadModel>? OwnModel { get; init; }
}
