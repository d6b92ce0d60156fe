namespace PerfOps.Plans;

/// <summary>A step that is all think time.</summary>
internal sealed record PauseStep() : Step("pause", "pause");
