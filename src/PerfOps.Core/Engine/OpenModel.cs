using System.Collections.Concurrent;
using PerfOps.Engine.Executors;
using PerfOps.Engine.Steps;
using PerfOps.Plans;

namespace PerfOps.Engine;

/// <summary>Starts iterations when they are due, whether or not earlier ones have ended.</summary>
/// <param name="random">Spaces the arrivals, unless they are even.</param>
internal sealed class OpenModel(LoadGroup group, IterationRunner journeys, RunContext run, Random random) : ILoadModel
{
    /// <summary>An arrival that cannot start within this time is dropped, which bounds the burst after a pause.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan SlotWait = TimeSpan.FromMilliseconds(1);

    private readonly ArrivalSchedule schedule = new(group.Load);
    private readonly TaskCompletionSource drained = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentQueue<int> idleUsers = new();
    private readonly int mostUsers = (int)
        Math.Max(
            1,
            group.Load.Segment.SizeOf(
                group.Scenarios.Min(scenario =>
                    scenario.Feed is { Order: FeedOrder.PerUser } feed
                        ? Math.Min(feed.Count, group.Load.MaxInFlight)
                        : group.Load.MaxInFlight
                )
            )
        );

    private int users;
    private long arrived;
    private long inOvertime;
    private TimeSpan? nextDue;

    // Iterations under way, and one for the pacer itself, so that this reaches zero only at the very end.
    private int underWay = 1;

    public TimeSpan End { get; private set; } = new ArrivalSchedule(group.Load).End;

    public long? WantedBefore(TimeSpan moment) => schedule.DueBefore(moment);

    public long? WantedInAll(TimeSpan end) => group.Load.Arrivals == Arrivals.Even ? WantedBefore(end) : arrived;

    public async Task RunAsync()
    {
        using var arrivals = schedule.Times(random).GetEnumerator();
        await run.Scheduler.Pace(() => run.Stop.Closing.IsCancellationRequested ? null : Tick(arrivals));
        End = run.Clock.Now < End ? run.Clock.Now : End;
        Leave();
        await drained.Task;
    }

    private TimeSpan? Tick(IEnumerator<TimeSpan> arrivals)
    {
        nextDue ??= arrivals.MoveNext() ? arrivals.Current : NextInOvertime();
        End = nextDue > End ? nextDue.Value : End;
        var now = run.Clock.Now;
        if ((nextDue ?? End) - now is { Ticks: > 0 } wait)
        {
            return wait < LongestWait ? wait : LongestWait;
        }

        if (nextDue is not { } due)
        {
            return null;
        }

        var isFull = idleUsers.IsEmpty && users == mostUsers;
        if (isFull)
        {
            run.Recorder.NoteFull(mostUsers);
        }

        if (now - due > Patience)
        {
            journeys.DropNext();
        }
        else if (isFull)
        {
            return SlotWait;
        }
        else if (journeys.Next(NextUser()) is { } turn)
        {
            Interlocked.Increment(ref underWay);
            _ = run.Scheduler.Fork(() => Arrive(turn, due));
        }

        arrived++;
        nextDue = null;
        return TimeSpan.Zero;
    }

    private TimeSpan? NextInOvertime()
    {
        if (!journeys.OwesTurn)
        {
            return null;
        }

        var arrival = schedule.InOvertime(inOvertime++);
        End = arrival.End;
        return arrival.Due;
    }

    // With a row for each user, all of them take turns. Otherwise there are only as many as the load needs at once.
    private int NextUser() =>
        (mostUsers < group.Load.Segment.SizeOf(group.Load.MaxInFlight) && users < mostUsers)
        || !idleUsers.TryDequeue(out var idle)
            ? (int)group.Load.Segment.GlobalIndex(users++) + 1
            : idle;

    private async Task Arrive(ScheduledIteration turn, TimeSpan due)
    {
        try
        {
            await journeys.RunAsync(turn, due);
        }
        catch (Exception error)
        {
            drained.TrySetException(error);
        }
        finally
        {
            idleUsers.Enqueue(turn.Iteration.User);
            Leave();
        }
    }

    private void Leave()
    {
        if (Interlocked.Decrement(ref underWay) == 0)
        {
            drained.TrySetResult();
        }
    }
}
