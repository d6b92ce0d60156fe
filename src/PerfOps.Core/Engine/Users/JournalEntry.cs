using System.Diagnostics;

namespace PerfOps.Engine.Users;

/// <summary>One request that succeeded.</summary>
/// <param name="Start">A <see cref="Stopwatch"/> timestamp, as the profilers of this machine have too.</param>
internal sealed record JournalEntry(string Series, long Start, long End, string? TraceId)
{
    public double Ms => Stopwatch.GetElapsedTime(Start, End).TotalMilliseconds;
}
