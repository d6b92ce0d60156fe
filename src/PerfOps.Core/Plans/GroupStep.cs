namespace PerfOps.Plans;

/// <summary>Steps that are taken, left out or repeated together.</summary>
internal sealed record GroupStep(IReadOnlyList<Step> Steps) : Step(Name: "group", Identity: "group", Target: "")
{
    /// <summary>Null for a single pass.</summary>
    public Repetition? Repetition { get; init; }

    /// <summary>Whether its time is a series, as it is when the plan names it.</summary>
    public bool IsTimed { get; init; }

    public override string? SideEffect => null;
}
