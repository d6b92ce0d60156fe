using System.Diagnostics;
using PerfOps.Text;

namespace PerfOps.EventLoops;

/// <summary>Calls back from a thread of its own, within a fraction of a millisecond of the time set.</summary>
internal sealed class PreciseAlarm : IDisposable
{
    private const long Unset = long.MaxValue;

    // A sleep cannot be interrupted, so this bounds how late the alarm is when it is set earlier than before.
    private static readonly TimeSpan MaxSleep = TimeSpan.FromMilliseconds(2);

    private readonly AutoResetEvent wasSet = new(initialState: false);
    private readonly Action ring;
    private readonly Thread thread;
    private long dueTimestamp = Unset;
    private volatile bool isDisposed;

    public PreciseAlarm(Action ring)
    {
        this.ring = ring;
        thread = new Thread(Run) { IsBackground = true, Name = "PerfOps alarm" };
        thread.UnsafeStart();
    }

    /// <summary>Replaces the time that was set before.</summary>
    public void RingAfter(TimeSpan delay)
    {
        var due = Stopwatch.GetTimestamp() + (long)(delay.TotalSeconds * Stopwatch.Frequency);
        if (Interlocked.Exchange(ref dueTimestamp, due) == Unset)
        {
            wasSet.Set();
        }
    }

    public void Dispose()
    {
        isDisposed = true;
        wasSet.Set();
        thread.Join();
        wasSet.Dispose();
    }

    private void Run()
    {
        using var sleeper = new PreciseSleeper();
        while (!isDisposed)
        {
            var due = Interlocked.Read(ref dueTimestamp);
            var now = Stopwatch.GetTimestamp();
            if (due == Unset)
            {
                wasSet.WaitOne();
            }
            else if (now < due)
            {
                sleeper.Sleep(Durations.Min(Stopwatch.GetElapsedTime(now, due), MaxSleep));
            }
            else if (Interlocked.CompareExchange(ref dueTimestamp, Unset, due) == due)
            {
                ring();
            }
        }
    }
}
