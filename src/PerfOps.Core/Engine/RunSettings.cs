namespace PerfOps.Engine;

internal sealed record RunSettings(long Seed, bool IsWarmUp = false, long? MaxFailures = null)
{
    public IReadOnlyList<IRunResource> Rigs { get; init; } = [];
}
