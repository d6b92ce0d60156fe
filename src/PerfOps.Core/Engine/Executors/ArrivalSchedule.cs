using PerfOps.Plans;

namespace PerfOps.Engine.Executors;

/// <summary>
/// When each arrival of the open model is due: a function of its position, not of the clock, so no error builds up.
/// </summary>
internal sealed class ArrivalSchedule(LoadShape load)
{
    // Keeps 0.1 a second for 30 s at three arrivals, though floating point makes the product a hair more.
    private const double Slack = 1e-7;

    public long Count { get; } = Math.Min(load.Iterations ?? long.MaxValue, Whole(load.AreaUntil(load.Duration)));

    /// <summary>When the time for arrivals is over.</summary>
    public TimeSpan End => Count == load.Iterations ? DueAt(Count) : load.Duration;

    /// <summary>How many of this host's arrivals are due before a moment.</summary>
    public long DueBefore(TimeSpan moment) =>
        load.Segment.SizeOf(Math.Min(load.Iterations ?? long.MaxValue, Whole(load.AreaUntil(moment))));

    /// <summary>When one of this host's arrivals after the stages is due, and when its interval is over.</summary>
    /// <param name="number">Counted from 0.</param>
    public (TimeSpan Due, TimeSpan End) InOvertime(long number)
    {
        var beyond = load.Segment.GlobalIndex(load.Segment.SizeOf(Count) + number) - load.AreaUntil(load.Duration);
        return (
            load.Duration + TimeSpan.FromSeconds(beyond / load.Peak),
            load.Duration + TimeSpan.FromSeconds((beyond + 1) / load.Peak)
        );
    }

    /// <summary>When each arrival is due, in order.</summary>
    public IEnumerable<TimeSpan> Times(Random random)
    {
        // An arrival's position is how much the rate has added up to when it is due, which holds for ramps too.
        var area = load.AreaUntil(load.Duration);
        var position = 0.0;
        for (
            long arrival = load.Segment.Index;
            arrival < (load.Arrivals == Arrivals.Poisson ? load.Iterations ?? long.MaxValue : Count);
            arrival += load.Segment.Count
        )
        {
            position = load.Arrivals switch
            {
                Arrivals.Random => arrival + (random.NextDouble() * Math.Min(1, area - arrival)),
                Arrivals.Poisson => position - (load.Segment.Count * Math.Log(1 - random.NextDouble())),
                _ => arrival,
            };
            if (position >= area)
            {
                yield break;
            }

            yield return DueAt(position);
        }
    }

    private TimeSpan DueAt(double position)
    {
        var left = position;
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
