using PerfOps.Engine.Executors;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Engine;

/// <summary>Says in plain words where a run's figures mean less than they seem to.</summary>
internal static class LoadWarnings
{
    private const double NoticeableLagMs = 10;
    private const double StallMs = 1000;

    /// <param name="reachedLimit">The limit on iterations in flight, if arrivals had to wait for it.</param>
    public static Run AddTo(Run run, IReadOnlyList<LoadShape> loads, int? reachedLimit)
    {
        var total = SeriesSummary.Total([run]);
        var warnings = run.Warnings.ToList();
        if (Lateness(run, total) is { } lateness)
        {
            warnings.Add($"{lateness}: {CauseOfLateness(reachedLimit)}.");
            if (reachedLimit is null)
            {
                run = run with { GeneratorWasLimit = true };
            }
        }

        if (run.AbortReason is null && loads.Count > 0 && loads.All(load => load.Model == LoadModel.Closed))
        {
            var hasUsersHere = loads is [var only] && only.Segment.Index < only.Peak;
            warnings.AddRange(
                OfUsers(run.Iterations!, total, hasUsersHere ? new UserSchedule(loads[0]).Iterations : null)
            );
        }

        return run with
        {
            Warnings = warnings,
        };
    }

    private static string CauseOfLateness(int? reachedLimit)
    {
        if (reachedLimit is not { } limit)
        {
            return "this machine was too busy or was paused, so the wait was on the generator's side";
        }

        return $"the limit of {NumberFormat.Plural(limit, "iteration")} in flight was reached, "
            + "so the target is too slow for this rate (or raise -MaxInFlight)";
    }

    private static double? Read(SeriesSummary total, string metric) => total.Value(MetricCatalog.Get(metric));

    private static string? Lateness(Run run, SeriesSummary total)
    {
        if (total.Counts is { Dropped: > 0 } counts)
        {
            return $"{NumberFormat.Count(counts.Dropped)} of "
                + $"{NumberFormat.Plural(counts.Dropped + run.Iterations!.Started, "arrival")} "
                + "could not start within 1 s, and were dropped and counted as errors";
        }

        return Read(total, "lag_p99") is > NoticeableLagMs and var lag && lag > Read(total, "p99") / 4
            ? $"Requests started late (p99 {NumberFormat.Milliseconds(lag)}), and latency includes that"
            : null;
    }

    private static IEnumerable<string> OfUsers(IterationCounts iterations, SeriesSummary total, long? asked)
    {
        if (iterations.Started < iterations.Wanted * 0.9)
        {
            yield return $"Users started {NumberFormat.Count(iterations.Started)} of the {NumberFormat.Count(iterations.Wanted)} "
                + "iterations that their pacing allows, because iterations took longer than it.";
        }

        if (iterations.Started < asked)
        {
            yield return $"Time ran out after {NumberFormat.Count(iterations.Started)} of {NumberFormat.Plural(asked.Value, "iteration")}.";
        }

        if (Read(total, "max") is >= StallMs and var slowest && slowest > Read(total, "p95") * 10)
        {
            yield return $"A request took {NumberFormat.Milliseconds(slowest)}, far above p95. Users send nothing while they "
                + "wait, so percentiles understate a stall; -Rate measures it in full.";
        }
    }
}
