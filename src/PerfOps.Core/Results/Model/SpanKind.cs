namespace PerfOps.Results;

/// <summary>What a series is the whole time of, when that is not a single request.</summary>
internal enum SpanKind
{
    /// <summary>One pass through a named group of steps.</summary>
    Group,

    /// <summary>The polls of one step, until its condition held.</summary>
    Wait,
}
