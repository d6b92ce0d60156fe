namespace PerfOps.Engine.Steps;

/// <summary>A set-up or tear-down step that failed.</summary>
/// <param name="Cause">Safe to show.</param>
internal sealed record FailedStep(string Name, string Cause)
{
    public override string ToString() => $"'{Name}': {Cause}";
}
