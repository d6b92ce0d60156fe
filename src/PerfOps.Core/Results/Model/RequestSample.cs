namespace PerfOps.Results;

/// <summary>One request that a series has kept, as an early failure or as one of its slowest.</summary>
/// <param name="At">When it was sent, by the clock of the host that sent it.</param>
/// <param name="DurationMs">Its latency, from when it was due.</param>
/// <param name="Failure">The cause; null for a success.</param>
/// <param name="ResponseBody">The start of its reply with the secrets masked, if that was asked for.</param>
internal sealed record RequestSample(
    DateTimeOffset At,
    double DurationMs,
    string? Status = null,
    string? Failure = null,
    string? TraceId = null,
    string? ResponseBody = null
);
