using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Engine.Executors;

/// <summary>
/// When each user of the closed model is active: whenever the level is above its number, counted from 0.
/// </summary>
internal sealed class UserSchedule(LoadShape load)
{
    // Multiples of this are spread evenly over 0..1, however many are taken.
    private const double GoldenRatio = 0.6180339887498949;

    /// <summary>The numbers of this host's users.</summary>
    public IReadOnlyList<int> Users { get; } =
    [
        .. Enumerable
            .Range(0, (int)load.Segment.SizeOf((long)Math.Ceiling(load.Peak)))
            .Select(own => (int)load.Segment.GlobalIndex(own)),
    ];

    /// <summary>This host's part of the limit on iterations.</summary>
    public long? Iterations { get; } = load.Iterations is { } all ? load.Segment.SizeOf(all) : null;

    /// <summary>When a user may start iterations, in order.</summary>
    public IEnumerable<ActiveInterval> ActiveIntervals(int user)
    {
        foreach (var span in Spans(user))
        {
            // Paced users start at different points of their first interval, or they would all send at once.
            var spread = Durations.Min(load.Pacing, span.End - span.First);
            yield return span with
            {
                First = span.First + (spread * (user * GoldenRatio % 1)),
            };
        }

        if (load.HasOvertime)
        {
            yield return new ActiveInterval(load.Duration, load.Duration + Durations.MaxDuration);
        }
    }

    /// <summary>
    /// How many iterations would start before a moment if none overran its interval; null when unpaced.
    /// </summary>
    public long? WantedBefore(TimeSpan moment)
    {
        if (load.Pacing <= TimeSpan.Zero)
        {
            return null;
        }

        var wanted = PacedIntervals().Sum(beat => Starts(beat.First, Math.Min(beat.End, moment.Ticks)));
        return Math.Min(wanted, Iterations ?? long.MaxValue);
    }

    /// <summary>
    /// When a load that has started all its iterations is over: at its last reply, or, if it is paced, when one more
    /// iteration would have been due. Without that last interval, its rates would exceed the pace.
    /// </summary>
    public TimeSpan EndOfCount(TimeSpan lastStart, TimeSpan drained) => Durations.Max(drained, NextDueAfter(lastStart));

    /// <summary>The first planned start after a moment, at most one interval on; the moment if unpaced.</summary>
    public TimeSpan NextDueAfter(TimeSpan moment)
    {
        if (load.Pacing <= TimeSpan.Zero)
        {
            return moment;
        }

        var earliest = moment.Ticks + load.Pacing.Ticks;
        foreach (var (first, end) in PacedIntervals())
        {
            var due = first + (Starts(first, moment.Ticks + 1) * load.Pacing.Ticks);
            if (due < end)
            {
                earliest = Math.Min(earliest, due);
            }
        }

        return TimeSpan.FromTicks(earliest);
    }

    /// <summary>
    /// The users' active intervals in ticks. A user's pacing carries over from one interval to its next.
    /// </summary>
    private IEnumerable<(long First, long End)> PacedIntervals()
    {
        foreach (var user in Users)
        {
            long next = 0;
            foreach (var interval in ActiveIntervals(user))
            {
                next = Math.Max(next, interval.First.Ticks);
                yield return (next, interval.End.Ticks);
                next += Starts(next, interval.End.Ticks) * load.Pacing.Ticks;
            }
        }
    }

    private long Starts(long first, long end) => (Math.Max(0, end - first) + load.Pacing.Ticks - 1) / load.Pacing.Ticks;

    private List<ActiveInterval> Spans(int user)
    {
        var spans = new List<ActiveInterval>();
        var start = TimeSpan.Zero;
        foreach (var stage in load.Stages)
        {
            if (stage.From > user || stage.To > user)
            {
                TimeSpan Crossing() => start + (stage.Duration * ((user - stage.From) / (stage.To - stage.From)));

                var first = stage.From > user ? start : Crossing();
                var end = stage.To > user ? start + stage.Duration : Crossing();
                if (spans.Count > 0 && spans[^1].End == first)
                {
                    spans[^1] = spans[^1] with { End = end };
                }
                else
                {
                    spans.Add(new ActiveInterval(first, end));
                }
            }

            start += stage.Duration;
        }

        return spans;
    }
}
