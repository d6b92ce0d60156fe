namespace PerfOps.Engine.Steps;

/// <summary>One try of one step, with its times on the run's clock.</summary>
/// <param name="Due">When it should have been sent; null when it was sent as soon as it was due.</param>
/// <param name="Service">The time from sending it to the end of its answer.</param>
internal sealed record StepSample(
    StepOutcome Outcome,
    TimeSpan? Due,
    TimeSpan Sent,
    TimeSpan Service,
    TimeSpan Ended
)
{
    /// <summary>The time that a user would have waited: the lag of a late start, and then the service time.</summary>
    public TimeSpan Latency => Sent - (Due ?? Sent) + Service;

    /// <summary>Whether it was answered with a redirect, however it then ended.</summary>
    public bool IsRedirected { get; init; }

    public string? TraceId { get; init; }
}
