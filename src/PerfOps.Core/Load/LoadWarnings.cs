using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Load;

/// <summary>Says in plain words where a run's figures mean less than they seem to.</summary>
internal static class LoadWarnings
{
    private const double NoticeableLagMs = 10;
    private const double StallMs = 1000;

    /// <param name="wasFull">Whether arrivals had to wait for a place among the iterations under way.</param>
    public static IEnumerable<string> For(Run run, LoadShape load, bool wasFull)
    {
        var total = SeriesSummary.Total([run]);
        double? Read(string metric) => total.Value(MetricCatalog.Get(metric));

        var blame = wasFull
            ? $"the limit of {Figures.Plural(load.MaxInFlight, "iteration")} in flight was reached, so the target is too "
                + "slow for this rate (or raise -MaxInFlight)"
            : "this machine was too busy or was paused, which is not the target's fault";
        if (total.Counts is { Dropped: > 0 } counts)
        {
            yield return $"{Figures.Count(counts.Dropped)} of {Figures.Plural(run.Iterations?.Wanted ?? 0, "arrival")} "
                + $"could not start within 1 s and were dropped: {blame}. They count as errors.";
        }
        else if (Read("lag_p99") is > NoticeableLagMs and var lag && lag > Read("p99") / 4)
        {
            yield return $"Requests started late (p99 {Figures.Milliseconds(lag)}), and latency includes that: {blame}.";
        }

        if (load.Model == LoadModel.Open || run.AbortReason is not null || run.Iterations is not { } iterations)
        {
            yield break;
        }

        if (iterations.Started < iterations.Wanted * 0.9)
        {
            yield return $"Users started {Figures.Count(iterations.Started)} of the {Figures.Count(iterations.Wanted)} "
                + "iterations that their pacing allows, because iterations took longer than it.";
        }

        if (iterations.Started < load.Iterations)
        {
            yield return $"Time ran out after {Figures.Count(iterations.Started)} of {Figures.Plural(load.Iterations.Value, "iteration")}.";
        }

        if (Read("max") is >= StallMs and var slowest && slowest > Read("p95") * 10)
        {
            yield return $"A request took {Figures.Milliseconds(slowest)}, far above p95. Users send nothing while they "
                + "wait, so percentiles understate a stall; -Rate measures it in full.";
        }
    }
}
