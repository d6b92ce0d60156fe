namespace PerfOps.Results;

/// <summary>What one sample of a series is the time of. The names are stored.</summary>
internal enum SeriesKind
{
    /// <summary>One request or call of a step, in any protocol.</summary>
    Request,

    /// <summary>One whole iteration of a scenario that has several steps.</summary>
    Journey,

    /// <summary>One pass through a named group of steps.</summary>
    Group,

    /// <summary>The polls of one step, until its condition held.</summary>
    Wait,

    /// <summary>One stage of a message on its way through a broker.</summary>
    Message,

    /// <summary>One call of timed code or of a command. It is judged on its median, and has no throughput.</summary>
    Benchmark,

    /// <summary>One request in an access log, whose clients asked for what they liked, wrong paths included.</summary>
    Route,

    /// <summary>
    /// The making of one connection to a broker. A run makes few, so only a rule or a limit that names it judges it.
    /// </summary>
    Connection,
}
