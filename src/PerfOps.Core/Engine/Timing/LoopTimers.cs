using PerfOps.Text;

namespace PerfOps.Engine.Timing;

/// <summary>
/// Step timers that fire when their owner advances them, and so on its thread. A step that ends in time costs no
/// allocation and no timer of the system. Not thread-safe.
/// </summary>
internal sealed class LoopTimers(RunClock clock, CancellationToken abort) : IStepTimers
{
    private readonly List<Deadline> deadlines = [];
    private readonly Stack<Deadline> unused = new();
    private readonly PriorityQueue<TaskCompletionSource, TimeSpan> pauses = new();

    // No deadline expires before this, though the one that set it may have been lifted since.
    private TimeSpan earliestExpiry = TimeSpan.MaxValue;

    public RunClock Clock => clock;

    public bool IsAborted => abort.IsCancellationRequested;

    /// <summary>When <see cref="Advance"/> may next have something to do.</summary>
    public TimeSpan NextDue =>
        pauses.TryPeek(out _, out var moment) ? Durations.Min(moment, earliestExpiry) : earliestExpiry;

    public IDeadline StartDeadline(TimeSpan now, TimeSpan timeout)
    {
        if (!unused.TryPop(out var deadline))
        {
            deadline = new Deadline(unused);
            deadlines.Add(deadline);
        }

        deadline.ExpiresAt = now + timeout;
        earliestExpiry = Durations.Min(earliestExpiry, now + timeout);
        return deadline;
    }

    public Task WaitUntil(TimeSpan moment)
    {
        if (IsAborted || moment <= clock.Now)
        {
            return Task.CompletedTask;
        }

        var pause = new TaskCompletionSource();
        pauses.Enqueue(pause, moment);
        return pause.Task;
    }

    /// <summary>Ends the pauses and deadlines that are due. Those who wait for them resume inside this call.</summary>
    public void Advance(TimeSpan now)
    {
        var until = IsAborted ? TimeSpan.MaxValue : now;
        while (pauses.TryPeek(out _, out var moment) && moment <= until)
        {
            pauses.Dequeue().SetResult();
        }

        if (earliestExpiry <= until)
        {
            Expire(until);
        }
    }

    private void Expire(TimeSpan until)
    {
        earliestExpiry = TimeSpan.MaxValue;

        // A step that times out may start another at once, which can add to the list.
        for (var index = 0; index < deadlines.Count; index++)
        {
            var deadline = deadlines[index];
            if (deadline.ExpiresAt <= until)
            {
                deadline.Expire();
            }
            else if (deadline.ExpiresAt is { } expiry)
            {
                earliestExpiry = Durations.Min(earliestExpiry, expiry);
            }
        }
    }

    private sealed class Deadline(Stack<Deadline> unused) : IDeadline
    {
        private CancellationTokenSource source = new();

        /// <summary>Null unless it is running.</summary>
        public TimeSpan? ExpiresAt { get; set; }

        public CancellationToken Token => source.Token;

        public void Expire()
        {
            ExpiresAt = null;
            source.Cancel();
        }

        public void Dispose()
        {
            ExpiresAt = null;
            if (source.IsCancellationRequested)
            {
                source = new CancellationTokenSource();
            }

            unused.Push(this);
        }
    }
}
