using PerfOps.Plans;

namespace PerfOps.Load;

/// <summary>Runs users, each of which starts an iteration only when its last one has ended.</summary>
internal sealed class ClosedModel(LoadShape load, JourneyRunner journeys, RunClock clock, IScheduler scheduler) : ILoadModel
{
    private readonly UserSchedule schedule = new(load);
    private long claimed;

    public TimeSpan End { get; private set; } = load.Duration;

    public long? WantedBefore(TimeSpan moment) => schedule.WantedBefore(moment);

    public async Task RunAsync(CancellationToken abort)
    {
        using var noMore = CancellationTokenSource.CreateLinkedTokenSource(abort);
        await Task.WhenAll(Enumerable.Range(0, schedule.Users).Select(user => scheduler.Fork(() => Work(user, noMore, abort))));
        await clock.WaitUntil(End, noMore.Token);
        if (claimed >= load.Iterations && clock.Now < End)
        {
            End = clock.Now;
        }
    }

    private async Task Work(int user, CancellationTokenSource noMore, CancellationToken abort)
    {
        var next = TimeSpan.Zero;
        var yieldedAt = TimeSpan.Zero;
        foreach (var shift in schedule.Shifts(user))
        {
            next = next > shift.First ? next : shift.First;
            while (next < shift.End)
            {
                await clock.WaitUntil(next, noMore.Token);
                if (noMore.IsCancellationRequested || !Claim(noMore))
                {
                    return;
                }

                var iteration = journeys.RunAsync(journeys.Next(), due: null, load.Duration, abort);
                if (iteration.IsCompleted && clock.Now - yieldedAt > TimeSpan.FromMilliseconds(10))
                {
                    // Steps that never wait would keep this thread from the other users and from the timers.
                    yieldedAt = clock.Now;
                    await Task.Yield();
                }

                await iteration;

                // Counting from the planned start keeps timer delays from adding up. Lost time is never made up.
                next = TimeSpan.FromTicks(Math.Max((next + load.Pacing).Ticks, clock.Now.Ticks));
            }
        }
    }

    private bool Claim(CancellationTokenSource noMore)
    {
        if (load.Iterations is not { } most)
        {
            return true;
        }

        var number = Interlocked.Increment(ref claimed);
        if (number == most)
        {
            noMore.Cancel();
        }

        return number <= most;
    }
}
