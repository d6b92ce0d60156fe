using System.Globalization;
using PerfOps.Comparison.Baselines;
using PerfOps.Engine.Timing;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Thresholds;

namespace PerfOps.Cluster.Sharding;

/// <summary>Parts of a load that a scheduler starts, and that meet only as files.</summary>
internal static class Shards
{
    public static ExecutionSegment Read(Field field)
    {
        if (
            field.Text().Split('/') is [var first, var second]
            && int.TryParse(first, CultureInfo.InvariantCulture, out var number)
            && int.TryParse(second, CultureInfo.InvariantCulture, out var count)
            && number >= 1
            && number <= count
            && count <= 100_000
        )
        {
            return new ExecutionSegment(number - 1, count);
        }

        throw field.Error("expected a number from 1 and the count of shards, such as 2/8.");
    }

    /// <summary>To within a fraction of a millisecond, so that the hosts' arrivals interleave.</summary>
    public static Task WaitUntil(DateTimeOffset moment, IScheduler scheduler, CancellationToken stop) =>
        scheduler.Pace(() =>
            moment - scheduler.Time.GetUtcNow() is { Ticks: > 0 } left && !stop.IsCancellationRequested
                ? TimeSpan.FromMilliseconds(Math.Min(left.TotalMilliseconds, 50))
                : null
        );

    /// <summary>Judges the plan's thresholds on the whole.</summary>
    public static PerfResult Merge(IReadOnlyList<PerfResult> results)
    {
        var runs = results
            .Select(result =>
                result.Data.Runs is [var only]
                    ? only
                    : throw new PerfOpsException($"'{result.Name}' holds several runs, and a shard is one.")
            )
            .ToList();
        Check(runs);
        var mark = runs[0].Shard;
        var merged = RunMerger.Merge([
            .. runs.Index()
                .OrderBy(one => one.Item.Shard?.Number)
                .Select(one =>
                    (
                        new HostTotals(
                            $"shard {one.Item.Shard?.Number ?? one.Index + 1}{(one.Item.Environment.Host is { } host ? $" on {host}" : "")}"
                        ),
                        one.Item
                    )
                ),
        ]);

        // Whole runs side by side are another load than any one of them.
        merged =
            mark is not null || runs.Count == 1 || merged.Workload is not { } each
                ? merged
                : merged with
                {
                    Workload = new Workload(
                        Fingerprints.OfText($"{each.Fingerprint} {runs.Count}"),
                        Fingerprints.OfText($"{each.LoadFingerprint} {runs.Count}"),
                        $"{runs.Count} times {each.Description}",
                        each.Target
                    ),
                };
        var whole = new PerfResult(results[0].Name, [merged], results[0].Data.Profile);
        whole = RuleEvaluator.ApplyLeniently(whole, runs.SelectMany(run => run.Shard?.Rules ?? []).Distinct());
        return MergedFindings.OfShards(whole, results);
    }

    private static void Check(List<Run> runs)
    {
        static string List(IEnumerable<int> numbers) =>
            string.Join(", ", numbers.Take(20)) + (numbers.Skip(20).Any() ? ", ..." : "");

        var count = runs[0].Shard?.Count;
        var numbers = runs.Select(run => run.Shard?.Number ?? 0).ToList();
        var repeated = numbers
            .Where(number => number > 0)
            .CountBy(number => number)
            .Where(pair => pair.Value > 1)
            .Select(pair => pair.Key)
            .Order()
            .ToList();
        var missing = Enumerable.Range(1, Math.Clamp(count ?? 0, 0, 100_000)).Except(numbers).ToList();
        string?[] faults =
        [
            missing.Count == 0 ? null : $"missing: {List(missing)}",
            repeated.Count == 0 ? null : $"given more than once: {List(repeated)}",
        ];
        var problem =
            runs.Find(run => run.Workload?.Fingerprint != runs[0].Workload?.Fingerprint) is { } other
                ? "These are shards of different plans: their steps or stages differ "
                    + $"({runs[0].Workload?.Description ?? "imported"} against "
                    + $"{other.Workload?.Description ?? "imported"})."
            : runs.Exists(run => run.Shard?.Count != count)
                ? "These shards come from splits into different numbers of parts."
            : faults.Any(fault => fault is not null)
                ? $"Of the {count} shards, {string.Join("; ", faults.OfType<string>())}."
            : runs.Where(run => run.Id is not null).CountBy(run => run.Id!).Any(pair => pair.Value > 1)
                ? "The same run was given twice."
            : runs.Exists(run => run.Series.Any(series => series.Stated is not null || series.Counts is null))
                ? "A summary holds no samples, so it cannot be merged exactly. Import the tool's log instead."
            : null;
        _ = problem is null ? 0 : throw new PerfOpsException(problem);
    }
}
