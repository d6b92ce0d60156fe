using PerfOps.Engine.Executors;
using PerfOps.Engine.Timing;
using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Engine;

/// <summary>Runs users, each of which starts an iteration only when its last one has ended.</summary>
internal sealed class ClosedModel(LoadShape load, IterationRunner journeys, RunContext run) : ILoadModel
{
    private readonly UserSchedule schedule = new(load);
    private long claimed;
    private TimeSpan? lastOfCountStarted;
    private TimeSpan? lastOfOvertimeStarted;
    private TimeSpan end = load.Duration;
    private volatile bool isOver;

    public TimeSpan End => !isOver && journeys.OwesTurn ? Durations.Max(end, Clock.Now) : end;

    private RunClock Clock => run.Clock;

    public long? WantedBefore(TimeSpan moment) => schedule.WantedBefore(moment);

    public async Task RunAsync()
    {
        using var noMore = CancellationTokenSource.CreateLinkedTokenSource(run.Stop.Closing);
        using var noOvertime = CancellationTokenSource.CreateLinkedTokenSource(noMore.Token);
        await Task.WhenAll(schedule.Users.Select(user => run.Scheduler.Fork(() => Work(user, noMore, noOvertime))));
        if (lastOfOvertimeStarted is { } started)
        {
            // Overtime ends on a whole interval, so that the wanted rate stays that of the pacing.
            end = schedule.NextDueAfter(Durations.Max(started, Clock.Now - TimeSpan.FromTicks(1)));
        }

        await Clock.WaitUntil(
            schedule.Users.Count == 0 || schedule.Iterations == 0 ? TimeSpan.Zero : End,
            noMore.Token
        );
        var reached =
            lastOfCountStarted is { } lastStart && !run.Stop.Closing.IsCancellationRequested
                ? schedule.EndOfCount(lastStart, Clock.Now)
                : Clock.Now;
        end = Durations.Min(End, reached);
        isOver = true;
    }

    private async Task Work(int user, CancellationTokenSource noMore, CancellationTokenSource noOvertime)
    {
        var next = TimeSpan.Zero;
        var yieldedAt = TimeSpan.Zero;
        foreach (var interval in schedule.ActiveIntervals(user))
        {
            next = next > interval.First ? next : interval.First;
            while (next < interval.End)
            {
                var isOvertime = load.HasOvertime && next >= load.Duration;
                if (isOvertime && !journeys.OwesTurn)
                {
                    return;
                }

                var cancelled = isOvertime ? noOvertime.Token : noMore.Token;
                await Clock.WaitUntil(next, cancelled);
                if (cancelled.IsCancellationRequested || !Claim(noMore) || journeys.Next(user + 1) is not { } turn)
                {
                    return;
                }

                if (isOvertime)
                {
                    end = Clock.Now;
                    lastOfOvertimeStarted = end;
                }

                if (load.HasOvertime && !journeys.OwesTurn)
                {
                    noOvertime.Cancel();
                }

                var iteration = journeys.RunAsync(turn, due: null);
                if (iteration.IsCompleted && Clock.Now - yieldedAt > TimeSpan.FromMilliseconds(10))
                {
                    // Steps that never wait would keep this thread from the other users and from the timers.
                    yieldedAt = Clock.Now;
                    await Task.Yield();
                }

                // Counting from the planned start keeps timer delays from adding up. Lost time is never made up.
                var pause = await iteration;
                next = TimeSpan.FromTicks(Math.Max((next + load.Pacing).Ticks, (Clock.Now + pause).Ticks));
            }
        }
    }

    private bool Claim(CancellationTokenSource noMore)
    {
        if (schedule.Iterations is not { } most)
        {
            return true;
        }

        var number = Interlocked.Increment(ref claimed);
        if (number == most)
        {
            lastOfCountStarted = Clock.Now;
            noMore.Cancel();
        }

        return number <= most;
    }
}
