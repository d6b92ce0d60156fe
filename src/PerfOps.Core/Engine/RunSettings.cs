namespace PerfOps.Engine;

/// <summary>How one <see cref="LoadRun"/> is made, apart from its loads.</summary>
/// <param name="MaxFailures">The number of failures that aborts it; null for no cap.</param>
internal sealed record RunSettings(long Seed, bool IsWarmUp = false, long? MaxFailures = null)
{
    public IReadOnlyList<IRunResource> Resources { get; init; } = [];

    public IExecutorDriver Driver { get; init; } = new ThreadPoolDriver();
}
