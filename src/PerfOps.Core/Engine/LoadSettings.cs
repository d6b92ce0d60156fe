using PerfOps.Engine.Recording;
using PerfOps.Engine.RequestLogs;

namespace PerfOps.Engine;

/// <summary>How one <see cref="LocalLoad"/> is made, apart from its loads.</summary>
/// <param name="Caps">Counts its failures, perhaps on top of those of earlier loads; null for no cap.</param>
internal sealed record LoadSettings(long Seed, bool IsWarmUp = false, FailureCaps? Caps = null)
{
    public IReadOnlyList<ISessionResource> Resources { get; init; } = [];

    /// <summary>Takes a row for each request; null when no log is kept.</summary>
    public RequestLogWriter? Log { get; init; }

    public IExecutorDriver Driver { get; init; } = new ThreadPoolDriver();
}
