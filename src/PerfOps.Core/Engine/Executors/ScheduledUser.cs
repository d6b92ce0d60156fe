using PerfOps.Text;

namespace PerfOps.Engine.Executors;

/// <summary>A virtual user of the closed model, and when its next iteration is to start.</summary>
/// <param name="number">From 1.</param>
/// <param name="activeIntervals">When the user may start iterations, in order.</param>
internal sealed class ScheduledUser(int number, IEnumerable<ActiveInterval> activeIntervals)
{
    private readonly Queue<ActiveInterval> intervals = new(activeIntervals);

    public int Number => number;

    /// <summary>When its next iteration is planned to start, or while one is in flight, when that one was.</summary>
    public TimeSpan PlannedStart { get; private set; }

    /// <summary>
    /// Plans its next start for the first moment from <paramref name="earliest"/> on at which it is active.
    /// </summary>
    /// <returns>False when it is never active again.</returns>
    public bool TryPlanStart(TimeSpan earliest)
    {
        while (intervals.TryPeek(out var interval))
        {
            PlannedStart = Durations.Max(earliest, interval.First);
            if (PlannedStart < interval.End)
            {
                return true;
            }

            intervals.Dequeue();
        }

        return false;
    }
}
