using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Engine.Executors;

/// <summary>The closed model: each virtual user starts an iteration only when its last one has ended.</summary>
internal sealed class VirtualUserExecutor : IExecutor
{
    private readonly LoadShape load;
    private readonly UserSchedule hostSchedule;
    private readonly long maxIterations;
    private readonly Dictionary<int, ScheduledUser> users = [];

    // The sequence number keeps users who are due at the same moment in the order in which they came.
    private readonly PriorityQueue<ScheduledUser, (long StartTicks, long Sequence)> waiting = new();
    private long sequence;
    private long launched;
    private int inFlight;
    private TimeSpan end;
    private TimeSpan lastStart;
    private TimeSpan? lastOvertimeStart;
    private bool isStopped;
    private volatile bool owesTurn;

    /// <param name="load">The segment of the load that this executor makes.</param>
    /// <param name="hostSchedule">
    /// The schedule of all the users on this host, whose pace sets the end of the load.
    /// </param>
    public VirtualUserExecutor(LoadShape load, UserSchedule hostSchedule)
    {
        this.load = load;
        this.hostSchedule = hostSchedule;
        end = load.Duration;

        var schedule = new UserSchedule(load);
        maxIterations = schedule.Users.Count == 0 ? 0 : schedule.Iterations ?? long.MaxValue;
        foreach (var index in schedule.Users)
        {
            var user = new ScheduledUser(index + 1, schedule.ActiveIntervals(index));
            users[user.Number] = user;
            Schedule(user, TimeSpan.Zero);
        }
    }

    public bool NeedsPreciseTiming => false;

    public bool IsFinished { get; private set; }

    private bool MayLaunch => !isStopped && launched < maxIterations;

    public TimeSpan EndAsOf(TimeSpan now) => owesTurn ? Durations.Max(end, now) : end;

    public TimeSpan Advance(TimeSpan now, IIterationLauncher launcher)
    {
        if (IsFinished)
        {
            return TimeSpan.MaxValue;
        }

        // A user whose iteration fails at once is due again at once, and must wait for the next call.
        for (var left = waiting.Count; left > 0 && NextUser(launcher)?.PlannedStart <= now; left--)
        {
            if (launcher.HeldUntil(now) is not { } turn)
            {
                Launch(waiting.Dequeue(), now, launcher);
            }
            else if (now < end)
            {
                return Durations.Min(turn, end);
            }
            else
            {
                Stop(now);
            }
        }

        owesTurn = launcher.OwesTurn;
        if (NextUser(launcher) is { } next)
        {
            return next.PlannedStart;
        }

        return inFlight > 0 ? TimeSpan.MaxValue : WaitForEnd(now);
    }

    public void EndIteration(int user, TimeSpan now, TimeSpan thinkTime)
    {
        inFlight--;

        // Pacing counts from the planned start, so that timer delays do not add up. Lost time is never made up.
        var scheduled = users[user];
        Schedule(scheduled, Durations.Max(scheduled.PlannedStart + load.Pacing, now + thinkTime));
    }

    public void Stop(TimeSpan now) => isStopped = true;

    private void Schedule(ScheduledUser user, TimeSpan earliest)
    {
        if (user.TryPlanStart(earliest))
        {
            waiting.Enqueue(user, (user.PlannedStart.Ticks, sequence));
            sequence++;
        }
    }

    /// <summary>The waiting user who starts first; null when none of them will start again.</summary>
    private ScheduledUser? NextUser(IIterationLauncher launcher)
    {
        if (!MayLaunch || !waiting.TryPeek(out var user, out _))
        {
            return null;
        }

        return IsInOvertime(user) && !launcher.OwesTurn ? null : user;
    }

    private bool IsInOvertime(ScheduledUser user) => load.HasOvertime && user.PlannedStart >= load.Duration;

    private void Launch(ScheduledUser user, TimeSpan now, IIterationLauncher launcher)
    {
        // The iteration may end inside the launch, which plans the user's next start.
        var isInOvertime = IsInOvertime(user);
        inFlight++;
        if (!launcher.TryLaunch(user.Number, due: null))
        {
            inFlight--;
            Stop(now);
            return;
        }

        launched++;
        lastStart = now;
        if (isInOvertime)
        {
            end = now;
            lastOvertimeStart = now;
        }
    }

    /// <summary>Settles the end of the load, once its last iteration has ended.</summary>
    private TimeSpan WaitForEnd(TimeSpan now)
    {
        if (lastOvertimeStart is { } overtimeStart)
        {
            // Overtime ends on a whole interval, so that the wanted rate stays that of the pacing.
            end = hostSchedule.NextDueAfter(Durations.Max(overtimeStart, now - TimeSpan.FromTicks(1)));
            lastOvertimeStart = null;
        }

        if (isStopped || maxIterations == 0)
        {
            end = Durations.Min(EndAsOf(now), now);
        }
        else if (launched == maxIterations)
        {
            end = Durations.Min(end, hostSchedule.EndOfCount(lastStart, now));
        }
        else if (now < end)
        {
            return end;
        }

        owesTurn = false;
        IsFinished = true;
        return TimeSpan.MaxValue;
    }
}
