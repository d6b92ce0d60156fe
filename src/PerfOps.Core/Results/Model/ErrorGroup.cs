namespace PerfOps.Results;

internal sealed record ErrorGroup(string Cause, long Count, string? Example = null);
