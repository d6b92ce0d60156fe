using System.Globalization;
using PerfOps.Comparison.Baselines;
using PerfOps.Engine.Timing;
using PerfOps.Execution;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Thresholds;

namespace PerfOps.Cluster.Sharding;

/// <summary>Parts of a load that a scheduler starts, and that meet only as files.</summary>
internal static class Shards
{
    private const int MaxShards = 100_000;
    private const int MaxListed = 20;

    public static ExecutionSegment Read(Field field)
    {
        static int? Number(string text) =>
            int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : null;

        var numbers = field.Text().Split('/').Select(Number).ToList();
        if (numbers is [>= 1 and var number, <= MaxShards and var count] && number <= count)
        {
            return new ExecutionSegment(number - 1, count);
        }

        throw field.Error("expected a number from 1 and the count of shards, such as 2/8.");
    }

    /// <summary>Runs one shard. Its result has the whole plan's fingerprint, and is not judged.</summary>
    public static PlanTest Test(Plan plan, ExecutionSegment segment, RunServices services) =>
        new(PlanSplitter.Split(plan, segment), services)
        {
            Shard = new ShardMark(segment.Index + 1, segment.Count, plan.Rules),
        };

    /// <summary>To within a fraction of a millisecond, so that the hosts' arrivals interleave.</summary>
    public static Task WaitUntil(DateTimeOffset moment, IScheduler scheduler, CancellationToken stop) =>
        scheduler.Pace(() =>
            moment - scheduler.Time.GetUtcNow() is { Ticks: > 0 } left && !stop.IsCancellationRequested
                ? TimeSpan.FromMilliseconds(Math.Min(left.TotalMilliseconds, 50))
                : null
        );

    /// <summary>Merges the shards of one run, and judges the plan's thresholds on the whole.</summary>
    public static PerfResult Merge(IReadOnlyList<PerfResult> results)
    {
        if (results.FirstOrDefault(result => result.Data.Runs.Count != 1) is { } repeated)
        {
            throw new PerfOpsException($"'{repeated.Name}' holds several runs, and a shard is one.");
        }

        var runs = results.Select(result => result.Data.Runs[0]).ToList();
        Check(runs);
        var inOrder = runs.Index().OrderBy(one => one.Item.Shard?.Number);
        var merged = RunMerger.Merge([.. inOrder.Select(one => (HostOf(one.Item, one.Index), one.Item))]);
        if (runs is [{ Shard: null }, _, ..] && merged.Workload is { } each)
        {
            // Whole runs side by side are another load than any one of them.
            var workload = new Workload(
                Fingerprints.OfText($"{each.Fingerprint} {runs.Count}"),
                Fingerprints.OfText($"{each.LoadFingerprint} {runs.Count}"),
                $"{runs.Count} times {each.Description}",
                each.Target,
                each.Only
            );
            merged = merged with { Workload = workload };
        }

        var whole = new PerfResult(results[0].Name, [merged], results[0].Data.Profile);
        whole = RuleEvaluator.ApplyLeniently(whole, runs.SelectMany(run => run.Shard?.Rules ?? []).Distinct());
        return MergedFindings.OfShards(whole, results);
    }

    private static HostTotals HostOf(Run run, int index)
    {
        var name = $"shard {run.Shard?.Number ?? index + 1}";
        return new HostTotals(run.Environment.Host is { } host ? $"{name} on {host}" : name);
    }

    private static void Check(List<Run> runs)
    {
        if (runs.Find(run => run.Workload?.Fingerprint != runs[0].Workload?.Fingerprint) is { } other)
        {
            throw new PerfOpsException(
                "These are shards of different plans: their steps or stages differ "
                    + $"({runs[0].Workload?.Description ?? "imported"} against "
                    + $"{other.Workload?.Description ?? "imported"})."
            );
        }

        CheckNumbers(runs);
        if (runs.Where(run => run.Id is not null).CountBy(run => run.Id!).Any(pair => pair.Value > 1))
        {
            throw new PerfOpsException("The same run was given twice.");
        }

        if (runs.Exists(run => run.Series.Any(series => series.Stated is not null || series.Counts is null)))
        {
            throw new PerfOpsException(
                "A summary holds no samples, so it cannot be merged exactly. Import the tool's log instead."
            );
        }
    }

    private static void CheckNumbers(List<Run> runs)
    {
        var count = runs[0].Shard?.Count;
        if (runs.Exists(run => run.Shard?.Count != count))
        {
            throw new PerfOpsException("These shards come from splits into different numbers of parts.");
        }

        var numbers = runs.Select(run => run.Shard?.Number ?? 0).Where(number => number > 0).ToList();
        var missing = Enumerable.Range(1, Math.Clamp(count ?? 0, 0, MaxShards)).Except(numbers).ToList();
        var repeated = numbers
            .CountBy(number => number)
            .Where(pair => pair.Value > 1)
            .Select(pair => pair.Key)
            .ToList();
        var faults = new List<string>();
        if (missing.Count > 0)
        {
            faults.Add($"missing: {ListOf(missing)}");
        }

        if (repeated.Count > 0)
        {
            faults.Add($"given more than once: {ListOf(repeated)}");
        }

        if (faults.Count > 0)
        {
            throw new PerfOpsException($"Of the {count} shards, {string.Join("; ", faults)}.");
        }
    }

    private static string ListOf(List<int> numbers) =>
        string.Join(", ", numbers.Order().Take(MaxListed)) + (numbers.Count > MaxListed ? ", ..." : "");
}
