namespace PerfOps.Messaging.Execution;

/// <summary>UTC that never jumps, so that setting the system's clock in mid-run bends no latency.</summary>
internal sealed class SteadyClock(TimeProvider time, TimeSpan offset)
{
    private readonly long start = time.GetTimestamp();
    private readonly long startTicks = time.GetUtcNow().UtcTicks + offset.Ticks;

    public long Ticks => startTicks + time.GetElapsedTime(start).Ticks;
}
