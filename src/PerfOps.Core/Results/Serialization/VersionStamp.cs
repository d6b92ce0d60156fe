namespace PerfOps.Results;

/// <summary>The format version of a result file, read before the rest.</summary>
internal sealed record VersionStamp(int FormatVersion);
