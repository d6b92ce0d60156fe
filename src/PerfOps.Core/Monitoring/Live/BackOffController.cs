using PerfOps.Engine;
using PerfOps.Engine.Recording;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Monitoring.Live;

/// <summary>
/// Halves the load when a rule is breached, and probes upward again once it holds: quickly while far from the level at
/// which it broke, and slowly near it. It is told of the run once a second.
/// </summary>
/// <param name="window">The longest that any of its rules looks back, and so takes to show a change.</param>
internal sealed class BackOffController(Throttle throttle, TimeSpan window)
{
    private const double MinRate = 0.1;
    private const int RateSeconds = 3;
    private const int MaxKept = 1000;
    private const int MaxListed = 5;

    private readonly Queue<LiveCounters> recent = new([new LiveCounters(0, 0, null)]);
    private readonly List<BackOff> cuts = [];
    private readonly TimeSpan probeInterval = window / 3;
    private long cutCount;
    private double? limit;
    private double brokeAt;
    private bool isEasing;
    private TimeSpan changedAt;
    private long refusalsAtChange;
    private long heldSeconds;
    private long succeededWhileHeld;

    public bool IsLimiting => limit is not null;

    /// <param name="breached">A rule that does not hold now; null when all do.</param>
    public void Observe(string? breached, LiveCounters counters, TimeSpan now)
    {
        var (oldest, latest) = (recent.Peek(), recent.Last());
        var started = (double)(counters.Started - oldest.Started) / recent.Count;
        var ended = (double)(counters.Ended - oldest.Ended) / recent.Count;
        recent.Enqueue(counters);
        if (recent.Count > RateSeconds)
        {
            recent.Dequeue();
        }

        if (breached is not null)
        {
            Ease(breached, started, ended, now);
        }
        else if (cutCount > 0)
        {
            heldSeconds++;
            succeededWhileHeld += counters.Succeeded - latest.Succeeded;
            Probe(now);
        }
    }

    public Run AddTo(Run run)
    {
        if (cutCount == 0)
        {
            var rate = run.Iterations is { Seconds: > 0 } counts ? counts.Succeeded / counts.Seconds : 0;
            return With(run, rate, $"The whole load was sustained, at {Rate(rate)}.");
        }

        var sustained = heldSeconds == 0 ? 0 : (double)succeededWhileHeld / heldSeconds;
        var outcome = heldSeconds == 0 ? "The rule never held again." : $"It held at {Rate(sustained)} on average.";
        var times = cuts.Take(MaxListed).Select(cut => Durations.Format(TimeSpan.FromSeconds(cut.Seconds)));
        var text =
            $"The run backed off {NumberFormat.Plural(cutCount, "time")} for '{cuts[0].Rule}', after "
            + $"{string.Join(", ", times)}{(cutCount > MaxListed ? " and later" : "")}. {outcome}";
        return With(run, sustained, text) with
        {
            BackOffs = [.. cuts],
            Warnings = [$"{text} The full load did not run.", .. run.Warnings],
        };
    }

    private static string Rate(double rate) => $"{NumberFormat.Number(rate)} successful iterations a second";

    private static Run With(Run run, double sustained, string text) =>
        run with
        {
            Answers = [.. run.Answers ?? [], new(AnswerMetrics.Sustained.Name, Units.PerSecond, text, sustained)],
        };

    private void Ease(string rule, double started, double ended, TimeSpan now)
    {
        // The last cut needs a whole window to show, and longer while the target works off its queue.
        var isDraining = ended > 1.1 * started;
        if (isEasing && isDraining)
        {
            changedAt = Durations.Max(changedAt, now - TimeSpan.FromSeconds(1));
        }

        if (isEasing && (isDraining || now - changedAt <= window || limit <= MinRate))
        {
            return;
        }

        // A target that is overrun shows its capacity in what it finishes. Long journeys finish late in any case.
        brokeAt = Math.Max(2 * MinRate, Math.Min(Math.Clamp(ended, started / 4, started), limit ?? double.MaxValue));
        isEasing = true;
        Change(brokeAt / 2, now);
        cutCount++;
        if (cuts.Count < MaxKept)
        {
            cuts.Add(new BackOff(Math.Round(now.TotalSeconds), rule, Math.Round(brokeAt / 2, 2)));
        }
    }

    private void Probe(TimeSpan now)
    {
        if (limit is not { } rate || (!isEasing && now - changedAt < probeInterval))
        {
            return;
        }

        var isUnused = !isEasing && throttle.Refusals == refusalsAtChange && rate > 1.25 * brokeAt;
        isEasing = false;
        double next = (rate / brokeAt) switch
        {
            < 0.79 => 0.8 * brokeAt,
            < 0.89 => rate + (0.05 * brokeAt),
            < 1.2 => rate + Math.Max(0.02 * brokeAt, MinRate),
            _ => 1.25 * rate,
        };
        Change(isUnused ? null : next, now);
    }

    private void Change(double? rate, TimeSpan now)
    {
        limit = rate;
        changedAt = now;
        refusalsAtChange = throttle.Refusals;
        throttle.Set(rate);
    }
}
