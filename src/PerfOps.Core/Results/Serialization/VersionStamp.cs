namespace PerfOps.Results;

internal sealed record VersionStamp(int FormatVersion);
