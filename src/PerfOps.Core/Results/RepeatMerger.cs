namespace PerfOps.Results;

/// <summary>Gathers separate runs of one workload into one result, in which they stay separate runs.</summary>
internal static class RepeatMerger
{
    /// <summary>The merged result, with no findings.</summary>
    public static PerfResult Merge(IReadOnlyList<PerfResult> results)
    {
        var runs = results.SelectMany(result => result.Data.Runs).ToList();
        if (runs.Where(run => run.Id is not null).CountBy(run => run.Id!).Any(group => group.Value > 1))
        {
            throw new PerfOpsException(
                "The same run was given twice, which would count its evidence twice. Pass each result once."
            );
        }

        if (runs.Exists(run => run.Shard is not null))
        {
            throw new PerfOpsException("These are shards, which are parts of one run. Merge them with -As Shards.");
        }

        if (runs.Find(run => run.Workload?.Fingerprint != runs[0].Workload?.Fingerprint) is { } other)
        {
            throw new PerfOpsException(
                $"These are not repeats of one workload: the steps or stages differ ({Describe(runs[0])} against "
                    + $"{Describe(other)}). Merge only results of the same plan and load."
            );
        }

        var merged = new PerfResult(results[0].Name, runs, results[0].Data.Profile);
        return
            runs.Count > 1
            && runs.Exists(run => run.Series.Any(series => series is { Stated: not null, Distributions: null }))
            ? merged.With([], warnings: [StatedFiguresWarning])
            : merged;
    }

    private const string StatedFiguresWarning =
        "These runs state their figures but hold no samples, so there are no "
        + "pooled figures. Comparisons use each run's own.";

    private static string Describe(Run run) =>
        run.Workload is { } workload
            ? $"{string.Join(", ", run.Series.Take(3).Select(series => series.Name))} at {workload.Description}"
            : "an imported summary";
}
