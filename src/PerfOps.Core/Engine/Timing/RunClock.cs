namespace PerfOps.Engine.Timing;

/// <summary>Time since the start of a run.</summary>
internal sealed class RunClock(TimeProvider time)
{
    private readonly long start = time.GetTimestamp();

    public TimeProvider Time => time;

    public TimeSpan Now => time.GetElapsedTime(start);

    /// <summary>The time until a moment, rounded up to the whole milliseconds that timers count.</summary>
    public TimeSpan TimerDelayUntil(TimeSpan moment) =>
        TimeSpan.FromMilliseconds(Math.Max(0, Math.Ceiling((moment - Now).TotalMilliseconds)));

    /// <summary>Returns at that moment or after it, or at once on cancellation. Never throws.</summary>
    public async Task WaitUntil(TimeSpan moment, CancellationToken cancellation)
    {
        // Timers go by a coarser clock, and may fire early.
        while (Now < moment && !cancellation.IsCancellationRequested)
        {
            await Task.Delay(TimerDelayUntil(moment), time, cancellation)
                .ConfigureAwait(
                    ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
                );
        }
    }
}
