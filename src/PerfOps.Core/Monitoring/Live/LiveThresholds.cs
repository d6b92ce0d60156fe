using PerfOps.Engine;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;
using PerfOps.Thresholds;

namespace PerfOps.Monitoring.Live;

/// <summary>
/// Holds a run's figures so far against the plan's thresholds once a second, and aborts it when one says so.
/// </summary>
internal sealed class LiveThresholds(IReadOnlyList<Threshold> thresholds)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly List<Threshold> watched = [.. thresholds.Where(threshold => threshold.Rule.CanBreachEarly)];
    private readonly Dictionary<Threshold, (long Count, TimeSpan First)> breaches = [];

    /// <summary>Adds to the figures what the plan knows about their series.</summary>
    public Func<Run, Run> Describe { get; init; } = run => run;

    /// <summary>A rule that is breached right now. May be read from any thread.</summary>
    public string? Breached { get; private set; }

    public async Task RunAsync(ILiveRun run, CancellationToken ended)
    {
        var histograms = watched.Select(threshold => threshold.Rule.Metric.Source).OfType<string>().ToHashSet();
        if (histograms.Contains(DistributionNames.Latency))
        {
            // A limit on latency also counts the requests that failed slowly.
            histograms.Add(DistributionNames.Failed);
        }

        for (var next = Interval; watched.Count > 0; next += Interval)
        {
            await run.Clock.WaitUntil(next, ended);
            if (ended.IsCancellationRequested)
            {
                return;
            }

            var soFar = new PerfResult("", [Describe(run.SoFar(histograms))]);
            var failed = watched
                .Where(threshold => next >= threshold.StartAfter && Check(threshold, soFar, run))
                .ToList();
            Breached = failed.FirstOrDefault()?.Rule.Text;
        }
    }

    /// <summary>Breaches that the figures of the whole run no longer show.</summary>
    public IEnumerable<string> Warnings(Run run)
    {
        var whole = new PerfResult("", [run]);
        foreach (var (threshold, (count, first)) in breaches)
        {
            if (count > 1 && Breach(threshold, whole) is null)
            {
                yield return $"'{threshold.Rule.Text}' holds over the whole run, but was breached at "
                    + $"{NumberFormat.Plural(count, "check")} during it, first after {Durations.Format(first)}.";
            }
        }
    }

    // No data yet is no breach.
    private static CheckRow? Breach(Threshold threshold, PerfResult result) =>
        RuleEvaluator
            .CheckLeniently(result, threshold.Rule.Text)
            .FirstOrDefault(row => row.Verdict == CheckVerdict.Fail);

    private bool Check(Threshold threshold, PerfResult soFar, ILiveRun run)
    {
        if (Breach(threshold, soFar) is not { } row)
        {
            return false;
        }

        var (count, first) = breaches.GetValueOrDefault(threshold, (0, run.Clock.Now));
        count++;
        breaches[threshold] = (count, first);
        if (count >= threshold.AbortAfter)
        {
            run.Abort($"'{threshold.Rule.Text}' was breached {NumberFormat.Plural(count, "time")}. {row}");
        }

        return true;
    }
}
