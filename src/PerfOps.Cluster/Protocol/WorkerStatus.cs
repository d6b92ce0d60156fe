using PerfOps.Engine.Recording;
using PerfOps.Results;

namespace PerfOps.Cluster.Protocol;

/// <summary>A worker's whole state, with which it answers each command.</summary>
/// <param name="Echo">When the command was sent.</param>
/// <param name="ReceivedAt">When it came, in UTC ticks on the worker's clock.</param>
internal sealed record WorkerStatus(long Echo, long ReceivedAt, int Run, WorkerState Phase)
{
    /// <summary>
    /// Everything so far, as histograms, whose size is bounded by the spread of the samples at any rate.
    /// </summary>
    public Run? Figures { get; init; }

    public LiveCounters? Live { get; init; }

    /// <summary>Why it will not, or could not, do its part.</summary>
    public string? Refusal { get; init; }
}
