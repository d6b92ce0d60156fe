using PerfOps.Engine.Executors;
using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Engine.Recording;

/// <summary>Works out the time that a run's successes are divided by to give its throughput.</summary>
internal sealed class ThroughputWindow(LoadShape load)
{
    private readonly bool isOpenModel = load.Model == LoadModel.Open;
    private TimeSpan plannedEnd = load.Model == LoadModel.Open ? new ArrivalSchedule(load).End : load.Duration;
    private long inTime;
    private long late;
    private TimeSpan lastEnded;
    private TimeSpan quickest = TimeSpan.MaxValue;

    /// <summary>The load was stopped early, so what ends from now on belongs to the drain.</summary>
    public void CloseAt(TimeSpan now) => plannedEnd = Durations.Min(plannedEnd, now);

    public void AddSuccess(TimeSpan ended, TimeSpan latency)
    {
        if (ended <= plannedEnd)
        {
            inTime++;
        }

        late += ended <= plannedEnd ? 0 : 1;
        lastEnded = ended > lastEnded ? ended : lastEnded;
        quickest = latency < quickest ? latency : quickest;
    }

    /// <summary>
    /// The run's time, extended over the drain so that an overloaded target gets no credit for a rate it did not keep
    /// up. The extension is at most what the late successes would have needed at the run's own pace, so that one
    /// straggler cannot drag the figure down. Arrivals that are all equally slow are still served at their full rate.
    /// </summary>
    /// <param name="wasFull">Whether arrivals had to wait for a place, and so were not served at that rate.</param>
    public double Seconds(TimeSpan end, bool wasFull)
    {
        if (late == 0)
        {
            return end.TotalSeconds;
        }

        var drain = (lastEnded - end - (isOpenModel && !wasFull ? quickest : TimeSpan.Zero)).TotalSeconds;
        var atOwnPace = inTime == 0 ? double.MaxValue : late * end.TotalSeconds / inTime;
        return end.TotalSeconds + Math.Clamp(drain, 0, atOwnPace);
    }
}
