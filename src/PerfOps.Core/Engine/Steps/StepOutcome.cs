using PerfOps.Engine.Transcripts;

namespace PerfOps.Engine.Steps;

/// <summary>What one try of a step came to.</summary>
/// <param name="Failure">Null on success.</param>
/// <param name="Status">Null when nothing answered.</param>
internal sealed record StepOutcome(
    StepFailure? Failure = null,
    string? Status = null,
    long BytesSent = 0,
    long BytesReceived = 0
)
{
    /// <summary>For a step that found its work done, as when its connection is open. It counts nowhere.</summary>
    public static readonly StepOutcome NothingToDo = new();

    /// <summary>
    /// Set while a poll's Until does not hold. It is the failure that the wait ends in if time runs out.
    /// </summary>
    public StepFailure? Unmet { get; init; }

    /// <summary>How long the target has asked to be left alone.</summary>
    public TimeSpan? RetryAfter { get; init; }

    /// <summary>The time that the target took. Null means the whole call, which suits most protocols.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>Whether the user's script stated <see cref="Duration"/>, so that no overhead is taken off it.</summary>
    public bool IsDurationStated { get; init; }

    /// <summary>How long the generator kept the step from starting. It counts as lag, and so as latency.</summary>
    public TimeSpan Waited { get; init; }

    /// <summary>The time to open a connection that the step's latency leaves out, and its journey's does not.</summary>
    public TimeSpan Opening { get; init; }

    /// <summary>What it took to open a connection, if one was opened.</summary>
    public TimingPhase[]? Phases { get; init; }

    /// <summary>The time until the response began to arrive. Null for a protocol that cannot tell.</summary>
    public TimeSpan? FirstByte { get; init; }

    public TimeSpan Download { get; init; }

    /// <summary>Gives the request and its reply as text. It is set only when the plan keeps bodies.</summary>
    public Func<Exchange>? Describe { get; init; }

    public IReadOnlyList<MetricSample>? MetricSamples { get; init; }
}
