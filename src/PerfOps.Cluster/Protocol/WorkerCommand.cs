namespace PerfOps.Cluster.Protocol;

/// <summary>
/// All that the coordinator wants of a worker right now. Each command is answered by one status of the worker's whole
/// state, so one that is lost or repeated does no harm, and a silence on either side is a loss of the other.
/// </summary>
/// <param name="SentAt">In UTC ticks, on the coordinator's clock.</param>
/// <param name="Run">The number of the run that is meant, from 1; 0 before the first.</param>
internal sealed record WorkerCommand(string Coordinator, long SentAt, int Run)
{
    /// <summary>Until the worker says that it has it.</summary>
    public WorkerJob? Job { get; init; }

    /// <summary>In UTC ticks, on the worker's clock.</summary>
    public long? StartAt { get; init; }

    public string? Abort { get; init; }

    public bool WantsTimeline { get; init; }

    /// <summary>The test is over, and the worker is free.</summary>
    public bool IsLast { get; init; }
}
