namespace PerfOps.Results;

/// <summary>The failures of a series that share a cause.</summary>
internal sealed record ErrorGroup(string Cause, long Count, string? Example = null);
