using PerfOps.EventLoops;

namespace PerfOps.Engine.Timing;

/// <summary>The real clock, the thread pool, and a thread of its own for pacing.</summary>
internal sealed class SystemScheduler : IScheduler
{
    public TimeProvider Time => TimeProvider.System;

    /// <summary>Makes event loops wait as on Windows and macOS, so that Linux can test and measure that.</summary>
    public bool UsesPortablePoller { get; init; } = AppContext.TryGetSwitch("PerfOps.PortablePoller", out var on) && on;

    public Task Fork(Func<Task> work) => Task.Run(work);

    // A thread of its own: timers and the thread pool are late by milliseconds, which would count as latency.
    public Task Pace(Func<TimeSpan?> tick) =>
        Task.Factory.StartNew(
            () =>
            {
                using var sleeper = new PreciseSleeper();
                while (tick() is { } wait)
                {
                    sleeper.Sleep(wait);
                }
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default
        );
}
