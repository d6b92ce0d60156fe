using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Engine.Executors;

/// <summary>
/// The open model: iterations start when they are due, whether or not earlier ones have ended. Each keeps its due time
/// when it starts late, which avoids coordinated omission.
/// </summary>
internal sealed class ArrivalRateExecutor : IExecutor
{
    // The loop reads its replies after this many arrivals, so that a backlog reuses the connections that those free.
    private const int MaxBatch = 32;

    // An arrival that cannot start within this time is dropped, which bounds the burst after a pause.
    private static readonly TimeSpan MaxStartDelay = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan FreeUserPollInterval = TimeSpan.FromMilliseconds(1);

    private readonly ArrivalSchedule schedule;
    private readonly IEnumerator<TimeSpan> dueTimes;
    private readonly ExecutionSegment segment;
    private readonly Queue<int> idleUsers = new();
    private readonly long maxUsers;
    private readonly bool usesEveryUser;
    private TimeSpan end;
    private TimeSpan? nextDue;
    private long overtimeArrivals;
    private int createdUsers;
    private bool isClosed;

    /// <param name="maxInFlight">The most iterations at once, over all segments of the load.</param>
    /// <param name="random">Spaces the arrivals, unless they are even.</param>
    /// <param name="replay">Recorded arrivals, whose times take the place of the schedule's.</param>
    public ArrivalRateExecutor(
        LoadShape load,
        int maxInFlight,
        Random random,
        IEnumerator<RecordedArrival>? replay = null
    )
    {
        schedule = new ArrivalSchedule(load);
        dueTimes = (replay is null ? schedule.Times(random) : TimesOf(replay)).GetEnumerator();
        segment = load.Segment;
        maxUsers = Math.Max(1, segment.SizeOf(maxInFlight));
        end = schedule.End;

        // A limit below the load's own comes from a feed with a row for each user, and all of its rows should be used.
        usesEveryUser = maxUsers < segment.SizeOf(load.MaxInFlight);
    }

    public bool NeedsPreciseTiming => true;

    public bool IsFinished => isClosed && idleUsers.Count == createdUsers;

    /// <summary>The arrivals that have been launched or dropped.</summary>
    public long ArrivalCount { get; private set; }

    /// <summary>Whether an arrival ever had to wait because the most iterations were in flight.</summary>
    public bool WasFull { get; private set; }

    public TimeSpan EndAsOf(TimeSpan now) => end;

    public TimeSpan Advance(TimeSpan now, IIterationLauncher launcher)
    {
        for (var handled = 0; !isClosed; handled++)
        {
            nextDue ??= NextArrival(launcher);
            if (nextDue is not { } due)
            {
                return WaitForEnd(now);
            }

            if (due > now || handled == MaxBatch)
            {
                return due;
            }

            var isFull = idleUsers.Count == 0 && createdUsers == maxUsers;
            WasFull |= isFull;
            if (now - due > MaxStartDelay)
            {
                launcher.Drop();
            }
            else if (isFull)
            {
                return now + FreeUserPollInterval;
            }
            else if (launcher.HeldUntil(now) is null)
            {
                // An arrival that is held back is left out. Sending it later would undo the relief.
                Launch(due, now, launcher);
            }

            ArrivalCount++;
            nextDue = null;
        }

        return TimeSpan.MaxValue;
    }

    public void EndIteration(int user, TimeSpan now, TimeSpan thinkTime) => idleUsers.Enqueue(user);

    public void Stop(TimeSpan now)
    {
        end = Durations.Min(end, now);
        isClosed = true;
    }

    private static IEnumerable<TimeSpan> TimesOf(IEnumerator<RecordedArrival> replay)
    {
        while (replay.MoveNext())
        {
            yield return replay.Current.Due;
        }
    }

    private TimeSpan? NextArrival(IIterationLauncher launcher)
    {
        if (dueTimes.MoveNext())
        {
            // Poisson arrivals can run past the time at which even ones would have reached their count.
            end = Durations.Max(end, dueTimes.Current);
            return dueTimes.Current;
        }

        if (!launcher.OwesTurn)
        {
            return null;
        }

        var arrival = schedule.InOvertime(overtimeArrivals);
        overtimeArrivals++;
        end = arrival.End;
        return arrival.Due;
    }

    private TimeSpan WaitForEnd(TimeSpan now)
    {
        if (now < end)
        {
            return end;
        }

        isClosed = true;
        return TimeSpan.MaxValue;
    }

    private void Launch(TimeSpan due, TimeSpan now, IIterationLauncher launcher)
    {
        var user = TakeUser();
        if (!launcher.TryLaunch(user, due))
        {
            idleUsers.Enqueue(user);
            Stop(now);
        }
    }

    private int TakeUser()
    {
        var prefersNewUser = usesEveryUser && createdUsers < maxUsers;
        if (!prefersNewUser && idleUsers.TryDequeue(out var idle))
        {
            return idle;
        }

        var number = (int)segment.GlobalIndex(createdUsers) + 1;
        createdUsers++;
        return number;
    }
}
