namespace PerfOps.Results;

/// <summary>What a service spent a request's time on.</summary>
public enum WorkKind
{
    /// <summary>A statement that it sent to a database or a cache.</summary>
    Query,

    /// <summary>A request or a message that it sent to another service.</summary>
    Call,

    /// <summary>Any other stretch that its tracing or its Server-Timing header names.</summary>
    Span,

    Method,
    Allocation,

    /// <summary>Waiting for a lock that another thread holds.</summary>
    Lock,
}
