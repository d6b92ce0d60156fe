namespace PerfOps.Load;

/// <summary>The engine's only access to time and threads, so that tests can run it on a simulated clock.</summary>
internal interface IScheduler
{
    TimeProvider Time { get; }

    /// <summary>Starts work without making the caller wait for its first steps.</summary>
    Task Fork(Func<Task> work);

    /// <summary>Calls <paramref name="tick"/> again after each wait that it returns, until it returns null.</summary>
    Task Pace(Func<TimeSpan?> tick);
}

internal sealed class SystemScheduler : IScheduler
{
    public TimeProvider Time => TimeProvider.System;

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
