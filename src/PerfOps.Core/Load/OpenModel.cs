using PerfOps.Plans;

namespace PerfOps.Load;

/// <summary>Starts iterations when they are due, whether or not earlier ones have ended.</summary>
internal sealed class OpenModel(
    LoadShape load, JourneyRunner journeys, Recorder recorder, RunClock clock, IScheduler scheduler) : ILoadModel
{
    /// <summary>An arrival that cannot start within this time is dropped, which bounds the burst after a pause.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan SlotWait = TimeSpan.FromMilliseconds(1);

    private readonly ArrivalSchedule schedule = new(load);
    private readonly TaskCompletionSource drained = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long next;

    // Iterations under way, and one for the pacer itself, so that this reaches zero only at the very end.
    private int underWay = 1;

    public TimeSpan End => schedule.End;

    public long? WantedBefore(TimeSpan moment) => schedule.DueBefore(moment);

    public async Task RunAsync(CancellationToken abort)
    {
        await scheduler.Pace(() => abort.IsCancellationRequested ? null : Tick(abort));
        Leave();
        await drained.Task;
    }

    private TimeSpan? Tick(CancellationToken abort)
    {
        var now = clock.Now;
        var due = next < schedule.Count ? schedule.DueAt(next) : End;
        if (due > now)
        {
            return due - now < LongestWait ? due - now : LongestWait;
        }

        if (next == schedule.Count)
        {
            return null;
        }

        var isFull = Volatile.Read(ref underWay) > load.MaxInFlight;
        if (isFull)
        {
            recorder.NoteFull();
        }

        if (now - due > Patience)
        {
            next++;
            recorder.Drop(journeys.Next().Steps[0]);
        }
        else if (isFull)
        {
            return SlotWait;
        }
        else
        {
            next++;
            Interlocked.Increment(ref underWay);
            var journey = journeys.Next();
            _ = scheduler.Fork(() => Arrive(journey, due, abort));
        }

        return TimeSpan.Zero;
    }

    private async Task Arrive(Journey journey, TimeSpan due, CancellationToken abort)
    {
        try
        {
            await journeys.RunAsync(journey, due, End, abort);
        }
        catch (Exception error)
        {
            drained.TrySetException(error);
        }
        finally
        {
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
