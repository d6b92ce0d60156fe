namespace PerfOps.Engine.Steps;

/// <summary>What one try of a step came to.</summary>
/// <param name="Failure">Null on success.</param>
/// <param name="Status">Null when nothing answered.</param>
internal readonly record struct StepOutcome(
    StepFailure? Failure = null,
    string? Status = null,
    long BytesSent = 0,
    long BytesReceived = 0
)
{
    /// <summary>The step's own time, where that is less than the call took.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>Whether the step itself stated its duration, so that nothing may be taken off it.</summary>
    public bool IsDurationStated { get; init; }

    /// <summary>How long the generator kept the step from starting. It counts as lag, and so as latency.</summary>
    public TimeSpan Waited { get; init; }

    /// <summary>What it took to open a connection, if one was opened.</summary>
    public TimingPhase[]? Phases { get; init; }

    /// <summary>Null for a step that has no such parts.</summary>
    public TimeSpan? FirstByte { get; init; }

    public TimeSpan Download { get; init; }

    public IReadOnlyList<MetricSample>? MetricSamples { get; init; }
}
