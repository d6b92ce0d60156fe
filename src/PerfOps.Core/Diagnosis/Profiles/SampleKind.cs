namespace PerfOps.Diagnosis.Profiles;

/// <summary>What a thread was doing when a profiler looked.</summary>
internal enum SampleKind
{
    /// <summary>Running, or blocked in a call that it has made.</summary>
    Busy,

    /// <summary>Inside the runtime, with no library's frame beneath the user's.</summary>
    InRuntime,

    WaitingForLock,
    Allocating,

    /// <summary>Stopped with all others, for the garbage collector. It has no stack.</summary>
    Paused,
}
