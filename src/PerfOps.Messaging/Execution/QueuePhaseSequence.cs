using System.Diagnostics.CodeAnalysis;

namespace PerfOps.Messaging.Execution;

/// <summary>The loads that one set of consumers serves in turn. Between two, messages wait. Thread-safe.</summary>
/// <param name="limit">The most messages that a round takes.</param>
[SuppressMessage("Design", "CA1001", Justification = "Its token source has no timer, and is cancelled on closing.")]
internal sealed class QueuePhaseSequence(SteadyClock clock, long? limit)
{
    private readonly Lock gate = new();
    private readonly HashSet<int> origins = [];
    private readonly CancellationTokenSource closing = new();
    private TaskCompletionSource<QueuePhase?> next = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private QueuePhase? open;

    public SteadyClock Clock => clock;

    public CancellationToken Closing => closing.Token;

    /// <summary>Whether a message of somebody else's must be left, and stops the run.</summary>
    public bool NeedsCare { get; set; }

    /// <summary>Null when there will be no more.</summary>
    public Task<QueuePhase?> CurrentAsync() => Volatile.Read(ref next).Task;

    public bool IsOurs(int origin)
    {
        lock (gate)
        {
            return origins.Contains(origin);
        }
    }

    public void Begin(QueuePhase phase)
    {
        lock (gate)
        {
            origins.Add(phase.Tracker.Origin);
            open = phase;
            next.TrySetResult(phase);
        }
    }

    /// <summary>After this, the round's figures no longer change.</summary>
    public void End()
    {
        lock (gate)
        {
            if (open is not null)
            {
                open = null;
                next = new(TaskCreationOptions.RunContinuationsAsynchronously);
            }
        }
    }

    public void Close()
    {
        End();
        next.TrySetResult(null);
        closing.Cancel();
    }

    /// <returns>Whether the message was counted; null when the round has ended, and the next must be asked.</returns>
    public bool? Enter(QueuePhase phase, Message message, MessageTrace? trace, string destination, int copy, int reader)
    {
        lock (gate)
        {
            if (phase != open)
            {
                return null;
            }

            TimeSpan? latency = trace is { } timed ? new TimeSpan(clock.Ticks - timed.Due) : null;
            if (!phase.Arrive(latency, message.Body.Length, limit))
            {
                return false;
            }

            if (trace is { } known)
            {
                phase.Tracker.Receive(known, copy, reader, message.Lane);
                phase.Gaps.Arrive(destination, phase.LastArrival, latency!.Value);
            }

            return true;
        }
    }
}
