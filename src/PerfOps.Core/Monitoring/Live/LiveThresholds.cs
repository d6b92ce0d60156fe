using PerfOps.Engine;
using PerfOps.Engine.Recording;
using PerfOps.Monitoring.Live;
using PerfOps.Monitoring.Target;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;
using PerfOps.Thresholds;

namespace PerfOps.Monitoring;

/// <summary>
/// Holds a run's figures against the plan's thresholds once a second, and aborts it or lowers its load when one says
/// so.
/// </summary>
internal sealed class LiveThresholds(Plan plan, ResourceMonitor resources)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    // A rate takes two readings, and a .NET process is slow to send its first counters.
    private static readonly TimeSpan FirstReadingDue = TimeSpan.FromSeconds(5);

    private readonly List<Threshold> watched = [.. plan.Thresholds.Where(threshold => threshold.Rule.CanBreachEarly)];
    private readonly Dictionary<Threshold, (long Count, TimeSpan First)> breaches = [];
    private RecentPast? past;
    private BackOffController? backOff;

    /// <summary>Adds to the figures what the plan knows about their series.</summary>
    public Func<Run, Run> Describe { get; init; } = run => run;

    /// <summary>A rule that is breached right now. May be read from any thread.</summary>
    public string? Breached { get; private set; }

    public bool IsBackingOff => backOff?.IsLimiting == true;

    public async Task RunAsync(ILiveLoad run, CancellationToken ended)
    {
        var histograms = watched.Select(threshold => threshold.Rule.Metric.Source).OfType<string>().ToHashSet();
        if (histograms.Contains(DistributionNames.Latency))
        {
            // A limit on latency also counts the requests that failed slowly.
            histograms.Add(DistributionNames.Failed);
        }

        past = watched.Max(threshold => threshold.Window) is { } longest ? new RecentPast(longest) : null;
        if (watched.Where(one => one.BacksOff).Max(one => one.Window) is { } window && run.Throttle is { } throttle)
        {
            backOff = new BackOffController(throttle, window);
        }

        for (var next = Interval; watched.Count > 0; next += Interval)
        {
            await run.Clock.WaitUntil(next, ended);
            if (ended.IsCancellationRequested)
            {
                return;
            }

            CheckAll(run, Describe(run.SoFar(histograms)), next);
        }
    }

    /// <summary>The run with what it sustained, if a threshold could back off.</summary>
    public Run AddTo(Run run) => backOff?.AddTo(run) ?? run;

    /// <summary>Breaches that the figures of the whole run no longer show.</summary>
    public IEnumerable<string> Warnings(Run run)
    {
        var whole = new PerfResult("", [run]);
        foreach (var (threshold, (count, first)) in breaches.Where(pair => !pair.Key.BacksOff))
        {
            if (count > 1 && !Rows(threshold, whole).Exists(row => row.Verdict == CheckVerdict.Fail))
            {
                yield return $"'{threshold.Rule.Text}' holds over the whole run, but was breached at "
                    + $"{NumberFormat.Plural(count, "check")} during it, first after {Durations.Format(first)}.";
            }
        }
    }

    private static List<CheckRow> Rows(Threshold threshold, PerfResult result) =>
        [.. RuleEvaluator.CheckLeniently(result, threshold.Rule.Text)];

    // A request that waits is sure to take at least that long. It is not sure to fail, so no limit on errors counts it.
    private static string? BreachByWaiting(Threshold threshold, Run figures, Run soFar, LiveCounters counters)
    {
        if (counters.Waiting is not { } waiting || !threshold.Rule.CapsLatency)
        {
            return null;
        }

        var rows = Rows(threshold, new PerfResult("", [WaitingRequests.AddTo(figures, soFar, waiting)]));
        return rows.Find(row => row.Verdict == CheckVerdict.Fail) is { } broken
            ? $"{broken} That counts the requests that are still waiting."
            : null;
    }

    private void CheckAll(ILiveLoad run, Run soFar, TimeSpan now)
    {
        var counters = run.Live();
        var isLoadOver = now >= run.End;
        past?.Add(soFar, counters.Started, now);

        // Once nothing more starts, a window holds only the stragglers.
        var failed = new List<Threshold>();
        foreach (
            var threshold in watched.Where(one => now >= one.StartAfter && !(isLoadOver && one.Window is not null))
        )
        {
            if (Breach(threshold, soFar, counters, now) is { } breach)
            {
                failed.Add(threshold);
                Count(threshold, breach, run);
            }
        }

        Breached = failed.FirstOrDefault()?.Rule.Text;
        if (!isLoadOver)
        {
            backOff?.Observe(failed.Find(threshold => threshold.BacksOff)?.Rule.Text, counters, now);
        }
    }

    /// <returns>Null when the rule holds, or has no data yet.</returns>
    private string? Breach(Threshold threshold, Run soFar, LiveCounters counters, TimeSpan now)
    {
        var figures = threshold.Window is { } window ? past!.Within(window) : soFar;
        if (threshold.IsGuard)
        {
            figures = figures with { Resources = resources.Recent(threshold.Window, now) };
        }

        var rows = Rows(threshold, new PerfResult("", [figures]));
        var broken =
            rows.Find(row => row.Verdict == CheckVerdict.Fail)?.ToString()
            ?? BreachByWaiting(threshold, figures, soFar, counters);
        if (broken is not null)
        {
            return threshold.Window is { } span ? $"Over the last {Durations.Format(span)}, {broken}" : broken;
        }

        var isBlind = threshold.IsGuard && rows.TrueForAll(row => row.Verdict == CheckVerdict.NoData);
        return isBlind ? BlindWatch(threshold.Rule.Metric.Name, now) ?? Hang(threshold) : null;
    }

    private string? BlindWatch(string metric, TimeSpan now)
    {
        if (resources.WhyNoReading(metric) is { } why)
        {
            return $"The watch has gone blind. {why}";
        }

        var canOnlyBeWatched =
            plan.Watch.Count > 0
            && MetricCatalog.Find(metric) is null
            && !ProtocolMetrics.Includes(metric)
            && !plan.AllSteps.Any(step => step.AddsMetrics);
        return canOnlyBeWatched && now >= FirstReadingDue ? $"The watch is blind: no source reports {metric}." : null;
    }

    // A target that has never answered gives a limit on latency no figure until the requests time out.
    private string? Hang(Threshold threshold)
    {
        var rule = threshold.Rule;
        var limitsRequests = rule.CapsLatency && plan.Scenarios.All(one => StartsWithRequest(one) && Covers(rule, one));
        return limitsRequests && threshold.Window is not null && past!.Silence.TotalMilliseconds > rule.Limit
            ? $"No request has ended for {Durations.Format(past.Silence)}."
            : null;
    }

    private static bool StartsWithRequest(Scenario scenario) =>
        scenario.Steps.First(step => step is not SetStep) == scenario.Measured[0];

    private static bool Covers(Rule rule, Scenario scenario) =>
        rule.AppliesToTotal
        || rule.Selects(scenario.Name)
        || rule.Selects($"{scenario.Name}/{scenario.Measured[0].Name}");

    private void Count(Threshold threshold, string breach, ILiveLoad run)
    {
        var (count, first) = breaches.GetValueOrDefault(threshold, (0, run.Clock.Now));
        count++;
        breaches[threshold] = (count, first);
        if (count >= threshold.AbortAfter)
        {
            run.Abort($"'{threshold.Rule.Text}' was breached {NumberFormat.Plural(count, "time")}. {breach}");
        }
    }
}
