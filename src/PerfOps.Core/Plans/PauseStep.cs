namespace PerfOps.Plans;

/// <summary>A step that is all think time.</summary>
internal sealed record PauseStep() : Step(Name: "pause", Identity: "pause", Target: "")
{
    public override string? SideEffect => null;
}
