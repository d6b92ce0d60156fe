namespace PerfOps.Results;

/// <summary>One slice of a run's timeline. A request belongs to the slice in which it ended.</summary>
internal sealed record TimeSlice(
    double Start,
    double Seconds,
    long Started,
    long Ok,
    long Failed,
    long Dropped,
    double? Wanted = null,
    double? Users = null,
    Distribution? Latency = null
);
