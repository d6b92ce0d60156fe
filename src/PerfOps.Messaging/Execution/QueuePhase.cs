using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Results;

namespace PerfOps.Messaging.Execution;

/// <summary>
/// One load on a queue: where its figures go, and what its producers and consumers share. Thread-safe.
/// </summary>
/// <param name="startedAt">In UTC ticks.</param>
internal sealed class QueuePhase(LoadContext run, DeliveryTracker tracker, long startedAt)
{
    private long awaited;
    private long consumed;
    private long skewed;
    private long foreign;
    private long lastArrival;
    private long lastConfirm;
    private long nextTurn;

    public LoadContext Run => run;

    public long StartedAt => startedAt;

    public DeliveryTracker Tracker => tracker;

    public DeliveryGaps Gaps { get; } = new();

    /// <summary>Confirmations that are still to come.</summary>
    public long Awaited => Interlocked.Read(ref awaited);

    public long Consumed => Interlocked.Read(ref consumed);

    public long Skewed => skewed;

    /// <summary>Messages of others that were taken beside the load's own.</summary>
    public long Foreign => foreign;

    public TimeSpan LastArrival => new(Interlocked.Read(ref lastArrival));

    public TimeSpan LastConfirm => new(Interlocked.Read(ref lastConfirm));

    public void AwaitConfirm() => Interlocked.Increment(ref awaited);

    /// <param name="failure">Null when the broker confirmed, or the run was aborted first.</param>
    public void EndConfirm(MessageTrace trace, TimeSpan? latency, StepFailure? failure)
    {
        if (latency is not null)
        {
            run.Recorder.RecordSuccess(MessageCounts.ConfirmSeries, latency);
            Interlocked.Exchange(ref lastConfirm, run.Clock.Now.Ticks);
        }
        else
        {
            tracker.Doubt(trace);
            if (failure is null)
            {
                run.Recorder.Interrupt(MessageCounts.ConfirmSeries);
            }
            else
            {
                run.Recorder.RecordFailures(MessageCounts.ConfirmSeries, failure);
            }
        }

        Interlocked.Decrement(ref awaited);
    }

    public void NoteForeign()
    {
        Interlocked.Increment(ref foreign);
        Interlocked.Exchange(ref lastArrival, run.Clock.Now.Ticks);
    }

    /// <returns>False when the limit has been reached already.</returns>
    public bool Arrive(TimeSpan? latency, int bytes, long? limit)
    {
        var number = Interlocked.Increment(ref consumed);
        if (number > limit)
        {
            Interlocked.Decrement(ref consumed);
            return false;
        }

        if (latency < TimeSpan.Zero)
        {
            Interlocked.Increment(ref skewed);
        }

        run.Recorder.RecordSuccess(MessageCounts.ConsumeSeries, latency, bytes);
        Interlocked.Exchange(ref lastArrival, run.Clock.Now.Ticks);
        if (number == limit)
        {
            run.Stop.Finish();
        }

        return true;
    }

    /// <summary>
    /// When the consumers may next take a message. Timers are coarse, so a little lost time is made up.
    /// </summary>
    public TimeSpan NextTurn(double rate)
    {
        var earliest = (run.Clock.Now - Consumer.Slack).Ticks;
        var gap = (long)(TimeSpan.TicksPerSecond / rate);
        long seen;
        do
        {
            seen = Interlocked.Read(ref nextTurn);
        } while (Interlocked.CompareExchange(ref nextTurn, Math.Max(seen, earliest) + gap, seen) != seen);
        return new TimeSpan(Math.Max(seen, earliest));
    }
}
