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

    /// <summary>The request's time, under a name whose unit depends on the writer.</summary>
    Duration,

    /// <summary>A name that may start with the method, such as "GET Orders/Get".</summary>
    Title,

    /// <summary>How many requests a sampled line stands for.</summary>
    SampleCount,
    StartTime,
    EndTime,
}
