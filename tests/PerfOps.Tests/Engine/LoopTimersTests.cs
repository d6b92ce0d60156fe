using PerfOps.Engine.Timing;

namespace PerfOps.Tests.Engine;

public class LoopTimersTests
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    [Fact]
    public void A_deadline_expires_at_its_time_and_a_lifted_one_never()
    {
        var timers = new LoopTimers(new RunClock(new Simulation()), CancellationToken.None);
        timers.StartDeadline(TimeSpan.Zero, Second).Dispose();
        using var running = timers.StartDeadline(Second / 2, Second);

        timers.Advance(Second);
        Assert.Equal((false, 1.5 * Second), (running.Token.IsCancellationRequested, timers.NextDue));

        timers.Advance(1.5 * Second);
        Assert.Equal((true, TimeSpan.MaxValue), (running.Token.IsCancellationRequested, timers.NextDue));
    }

    [Fact]
    public void The_step_after_one_that_timed_out_has_its_whole_time()
    {
        var timers = new LoopTimers(new RunClock(new Simulation()), CancellationToken.None);
        using (timers.StartDeadline(TimeSpan.Zero, Second))
        {
            timers.Advance(Second);
        }

        using var next = timers.StartDeadline(Second, Second);

        Assert.False(next.Token.IsCancellationRequested);
    }

    [Fact]
    public void A_pause_ends_at_its_time_and_an_abort_ends_everything()
    {
        using var abort = new CancellationTokenSource();
        var timers = new LoopTimers(new RunClock(new Simulation()), abort.Token);
        var (late, early) = (timers.WaitUntil(2 * Second), timers.WaitUntil(Second));
        using var deadline = timers.StartDeadline(TimeSpan.Zero, 9 * Second);

        timers.Advance(Second);
        Assert.Equal((true, false), (early.IsCompleted, late.IsCompleted));

        abort.Cancel();
        timers.Advance(Second);
        Assert.Equal((true, true), (late.IsCompleted, deadline.Token.IsCancellationRequested));
    }
}
