using PerfOps.Engine.Timing;

namespace PerfOps.Tests.Support;

/// <summary>Runs the engine on one thread, on a clock that jumps to the next timer. Hours take milliseconds.</summary>
internal sealed class Simulation : TimeProvider, IScheduler
{
    private readonly PriorityQueue<Action, (long Due, long Order)> events = new();
    private long now;
    private long order;

    public TimeProvider Time => this;

    public TimeSpan Now => TimeSpan.FromTicks(now);

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => now;

    public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch + Now;

    public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new OneShot(this, () => callback(state));
        timer.Change(dueTime, period);
        return timer;
    }

    public void At(TimeSpan moment, Action action) => events.Enqueue(action, (moment.Ticks, order++));

    /// <summary>Lets time pass with nothing running, as when the process is suspended.</summary>
    public void Freeze(TimeSpan duration) => now += duration.Ticks;

    public Task Fork(Func<Task> work) => work();

    public async Task Pace(Func<TimeSpan?> tick)
    {
        while (tick() is { } wait)
        {
            var woken = new TaskCompletionSource();
            At(Now + wait, woken.SetResult);
            await woken.Task;
        }
    }

    public T Run<T>(Func<Task<T>> work)
    {
        var outer = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(new Context(this));
        try
        {
            var task = work();
            while (!task.IsCompleted)
            {
                Assert.True(
                    events.TryDequeue(out var action, out var key),
                    "The run waits for something that never comes."
                );
                now = Math.Max(now, key.Due);
                action();
            }

            return task.GetAwaiter().GetResult();
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(outer);
        }
    }

    private sealed class Context(Simulation simulation) : SynchronizationContext
    {
        public override void Post(SendOrPostCallback callback, object state) =>
            simulation.At(simulation.Now, () => callback(state));
    }

    private sealed class OneShot(Simulation simulation, Action action) : ITimer
    {
        // Each change makes the events that were queued before it stale.
        private int version;
        private bool isDisposed;

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            version++;
            var own = version;
            if (dueTime != Timeout.InfiniteTimeSpan)
            {
                simulation.At(simulation.Now + dueTime, () =>
                {
                    if (own == version && !isDisposed)
                    {
                        action();
                    }
                });
            }

            return true;
        }

        public void Dispose() => isDisposed = true;

        public ValueTask DisposeAsync()
        {
            Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
