namespace PerfOps.Results;

/// <summary>When and on which commit the baseline of a comparison was measured.</summary>
internal sealed record BaselineOrigin(DateTimeOffset? StartedAt = null, string? Commit = null, string? Branch = null);
