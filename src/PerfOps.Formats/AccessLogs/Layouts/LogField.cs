namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>What a field of a log line holds.</summary>
internal enum LogField
{
    Other,
    RequestLine,
    Method,
    Target,

    /// <summary>The path as the server rewrote it, which counts only where the log has no target.</summary>
    Path,
    Query,
    Status,
    Bytes,
    Seconds,
    Milliseconds,
    Microseconds,
    Nanoseconds,
    StartTime,
    EndTime,
}
