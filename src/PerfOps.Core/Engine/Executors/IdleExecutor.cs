using PerfOps.Text;

namespace PerfOps.Engine.Executors;

/// <summary>Launches nothing, and only keeps the time of a run that receives, such as one of consumers alone.</summary>
internal sealed class IdleExecutor(TimeSpan duration) : IExecutor
{
    private TimeSpan end = duration;

    public bool NeedsPreciseTiming => false;

    public bool IsFinished { get; private set; }

    public TimeSpan EndAsOf(TimeSpan now) => end;

    public TimeSpan Advance(TimeSpan now, IIterationLauncher launcher)
    {
        IsFinished = now >= end;
        return IsFinished ? TimeSpan.MaxValue : end;
    }

    public void EndIteration(int user, TimeSpan now, TimeSpan thinkTime) =>
        throw new InvalidOperationException("An idle executor has no iterations.");

    public void Stop(TimeSpan now) => end = Durations.Min(end, now);
}
