using PerfOps.Engine.Users;
using PerfOps.Plans;

namespace PerfOps.Engine.Steps;

/// <summary>A scenario, ready to run.</summary>
internal sealed record CompiledScenario(string Name, double Weight, IReadOnlyList<CompiledStep> Steps)
{
    public IReadOnlyDictionary<string, object>? Settings { get; init; }

    /// <summary>The user who did its own set-up, and has its variables and cookies; null when it has none.</summary>
    public VirtualUser? SetupUser { get; init; }

    public long? MaxFailures { get; init; }

    public FeedCursor? Feed { get; init; }

    public IReadOnlyList<CompiledStep> UserSetup { get; init; } = [];

    public IReadOnlyList<CompiledStep> UserTeardown { get; init; } = [];

    public IReadOnlyList<CompiledStep> Measured { get; } = [.. CompiledStep.Flatten(Steps).Where(step => step.IsTimed)];

    /// <summary>Whether it has several series, so that its whole iterations are one too.</summary>
    public bool HasJourney =>
        CompiledStep.Flatten(Steps).Count(step => step.IsTimed || step.SpanSeries is not null) > 1;

    /// <summary>
    /// Whether its users have an identity, which must outlast an iteration even when iterations arrive at a rate.
    /// </summary>
    public bool KeepsUsers => UserSetup.Count + UserTeardown.Count > 0 || Feed?.Order == FeedOrder.PerUser;
}
