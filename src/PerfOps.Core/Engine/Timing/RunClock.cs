namespace PerfOps.Engine.Timing;

/// <summary>Time since the start of a run.</summary>
internal sealed class RunClock(TimeProvider time)
{
    private readonly long start = time.GetTimestamp();

    public TimeProvider Time => time;

    public TimeSpan Now => time.GetElapsedTime(start);

    /// <summary>Returns at that moment or after it, or at once on cancellation. Never throws.</summary>
    public async Task WaitUntil(TimeSpan moment, CancellationToken cancellation)
    {
        // Timers count whole milliseconds on a coarser clock, and may fire early.
        while (moment - Now is { Ticks: > 0 } left && !cancellation.IsCancellationRequested)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(Math.Ceiling(left.TotalMilliseconds)), time, cancellation)
                .ConfigureAwait(
                    ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
                );
        }
    }
}
