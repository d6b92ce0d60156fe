namespace PerfOps.Diagnosis.Profiles;

/// <summary>A profiler that has been started on a service.</summary>
internal interface IProfiler : IDisposable
{
    /// <summary>Whether it sees threads wait for locks.</summary>
    bool SeesLocks { get; }

    /// <param name="idleUntil">A timestamp up to which the service had no request.</param>
    /// <returns>Null when the profile could not be had.</returns>
    Task<List<StackSample>?> StopAsync(long idleUntil, CancellationToken stop);
}
