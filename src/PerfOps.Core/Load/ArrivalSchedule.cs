using PerfOps.Plans;

namespace PerfOps.Load;

/// <summary>When each arrival of the open model is due: a pure function of its number, so no error builds up.</summary>
internal sealed class ArrivalSchedule(LoadShape load)
{
    // Keeps 0.1 a second for 30 s at three arrivals, though floating point makes the product a hair more.
    private const double Slack = 1e-7;

    public long Count { get; } = Math.Min(load.Iterations ?? long.MaxValue, Whole(load.AreaUntil(load.Duration)));

    /// <summary>When the time for arrivals is over.</summary>
    public TimeSpan End => Count == load.Iterations ? DueAt(Count) : load.Duration;

    /// <summary>How many arrivals are due before a moment.</summary>
    public long DueBefore(TimeSpan moment) => Math.Min(Count, Whole(load.AreaUntil(moment)));

    /// <summary>The moment at which the rate has added up to this number, counted from 0.</summary>
    public TimeSpan DueAt(long arrival)
    {
        double left = arrival;
        var start = TimeSpan.Zero;
        foreach (var stage in load.Stages)
        {
            var area = stage.Area(stage.Seconds);
            if (left < area - Slack)
            {
                // The root of From·t + slope·t²/2 = left, in the form that stays exact when the slope is zero.
                var slope = (stage.To - stage.From) / stage.Seconds;
                var rate = Math.Sqrt(Math.Max(0, (stage.From * stage.From) + (2 * slope * left)));
                return start + TimeSpan.FromSeconds(left <= 0 ? 0 : 2 * left / (stage.From + rate));
            }

            left -= area;
            start += stage.Duration;
        }

        return start;
    }

    private static long Whole(double area) => (long)Math.Ceiling(area - Slack);
}
