using PerfOps.Engine.Timing;
using PerfOps.Text;

namespace PerfOps.Engine;

/// <summary>A limit on how many iterations all the loads of a run start each second. Thread-safe.</summary>
internal sealed class Throttle(RunClock clock)
{
    // Unused turns are kept for this long, so that a start which comes a moment late does not lower the rate.
    private static readonly TimeSpan Slack = TimeSpan.FromMilliseconds(50);

    // Whoever is held asks again this soon, since the limit may have been raised.
    private static readonly TimeSpan MaxHold = TimeSpan.FromMilliseconds(100);

    private readonly Lock gate = new();
    private volatile bool isOn;
    private TimeSpan interval;
    private TimeSpan nextTurn;
    private long refusals;

    /// <summary>How often it has kept an iteration from starting.</summary>
    public long Refusals => Interlocked.Read(ref refusals);

    /// <param name="perSecond">Null lifts the limit.</param>
    public void Set(double? perSecond)
    {
        lock (gate)
        {
            interval = TimeSpan.FromSeconds(1 / perSecond ?? 0);
            nextTurn = Durations.Min(nextTurn, clock.Now + interval);
            isOn = perSecond is not null;
        }
    }

    /// <summary>Takes a turn, if one is free.</summary>
    /// <returns>Null when it has; otherwise when to ask again.</returns>
    public TimeSpan? HeldUntil(TimeSpan now)
    {
        if (!isOn)
        {
            return null;
        }

        lock (gate)
        {
            if (now < nextTurn)
            {
                refusals++;
                return Durations.Min(nextTurn, now + MaxHold);
            }

            nextTurn = Durations.Max(nextTurn, now - Durations.Max(Slack, interval / 2)) + interval;
            return null;
        }
    }
}
