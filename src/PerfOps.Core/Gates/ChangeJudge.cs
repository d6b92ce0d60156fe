using MathNet.Numerics.Statistics;
using PerfOps.Results;
using PerfOps.Statistics;

namespace PerfOps.Gates;

/// <summary>Gives each pair of figures its verdict: by the spread of runs if there are enough, else by the limit.</summary>
internal static class ChangeJudge
{
    private const double Significance = 0.05;

    public static IEnumerable<ComparisonRow> Judge(IReadOnlyList<MetricPair> pairs, Tolerance tolerance)
    {
        var estimates = pairs.Select(Estimate).ToList();
        var adjusted = new Queue<double>(
            FalseDiscovery.Adjust([.. estimates.OfType<RatioEstimate>().Select(estimate => estimate.PValue)])
        );
        return
        [
            .. pairs.Zip(estimates, (pair, estimate) =>
                estimate is null
                    ? ByPercentage(pair, tolerance)
                    : BySpread(pair, estimate with { PValue = adjusted.Dequeue() }, tolerance)
            ),
        ];
    }

    private static RatioEstimate? Estimate(MetricPair pair) =>
        pair.Baseline.Runs.Count >= RatioEstimate.EnoughRuns
        && pair.Current.Runs.Count > 0
        && pair.Baseline.Runs.Concat(pair.Current.Runs).All(value => value > 0)
            ? RatioEstimate.Of(pair.Baseline.Runs, pair.Current.Runs)
            : null;

    private static ComparisonRow ByPercentage(MetricPair pair, Tolerance tolerance)
    {
        var metric = pair.Metric;
        if (pair.Baseline.Runs.Count == 0 || pair.Current.Runs.Count == 0)
        {
            var side = pair.Current.Runs.Count == 0 ? "this result" : "the baseline";
            return new ComparisonRow(
                pair.Series,
                ComparisonVerdict.NotComparable,
                $"{side} has no {metric.Name}.",
                metric.Name,
                metric.Unit,
                pair.Baseline.Pooled,
                pair.Current.Pooled
            );
        }

        var (before, after) = pair is { Baseline.Pooled: { } pooledBefore, Current.Pooled: { } pooledAfter }
            ? (pooledBefore, pooledAfter)
            : (pair.Baseline.Runs.Median(), pair.Current.Runs.Median());
        var change = new Change(metric, before, after);
        var limit = tolerance.LimitFor(metric);
        var isTiny = IsTiny(pair, before, after);
        var over = $"over the {Figures.Percent(limit)} limit";
        var within = $"within the {Figures.Percent(limit)} limit";
        var (verdict, why) = change.WorsePercent switch
        {
            var worse when worse > limit && isTiny => (ComparisonVerdict.Watch, $"{over}, but under 1 ms a request"),
            var worse when worse > limit => (ComparisonVerdict.Regressed, over),
            >= Tolerance.WatchPercent => (ComparisonVerdict.Watch, within),
            <= -Tolerance.WatchPercent => (ComparisonVerdict.Improved, "better than the baseline"),
            _ => (ComparisonVerdict.Unchanged, within),
        };
        var basis =
            pair.Baseline.Runs.Count < RatioEstimate.EnoughRuns
                ? Figures.Plural(pair.Baseline.Runs.Count, "baseline run")
                : "a run measured zero";
        var reason = $"{change}, {why} (percentage limit alone: {basis}).";
        return new ComparisonRow(
            pair.Series,
            verdict,
            reason,
            metric.Name,
            metric.Unit,
            before,
            after,
            change.Percent,
            advisory: tolerance.Advisory
        );
    }

    private static ComparisonRow BySpread(MetricPair pair, RatioEstimate estimate, Tolerance tolerance)
    {
        var metric = pair.Metric;
        var change = new Change(metric, estimate.Baseline, estimate.Current);
        var limit = tolerance.LimitFor(metric);
        var isReal = estimate.PValue < Significance || IsBeyondEveryRun(pair, limit);
        var worstCase = Math.Max(
            new Change(metric, 1, estimate.Low).WorsePercent,
            new Change(metric, 1, estimate.High).WorsePercent
        );
        var over = $"over the {Figures.Percent(limit)} limit";
        var within = $"within the {Figures.Percent(limit)} limit";

        // One or two runs show no spread of their own, and a hiccup of under 1 ms is within any machine's.
        var hasFloor = pair.Current.Runs.Count < RatioEstimate.EnoughRuns && !pair.IsBenchmark;
        var isTiny = hasFloor && IsTiny(pair, estimate.Baseline, estimate.Current);
        var couldMatter = !hasFloor || !IsTiny(pair, estimate.Baseline, estimate.Baseline * estimate.High);
        var (verdict, why) = change.WorsePercent switch
        {
            var worse when worse > limit && isTiny => (ComparisonVerdict.Watch, $"{over}, but under 1 ms a request"),
            var worse when worse > limit && isReal => (ComparisonVerdict.Regressed, over),
            var worse when worse > limit => (ComparisonVerdict.Inconclusive, $"{over}, but the runs vary as much"),
            >= Tolerance.WatchPercent => (ComparisonVerdict.Watch, within),
            _ when worstCase > limit && couldMatter => (
                ComparisonVerdict.Inconclusive,
                "but the runs vary too much to rule a regression out"
            ),
            <= -Tolerance.WatchPercent when isReal => (ComparisonVerdict.Improved, "better than the baseline"),
            _ => (ComparisonVerdict.Unchanged, within),
        };
        return new ComparisonRow(
            pair.Series,
            verdict,
            $"{change}, {why} ({Figures.Plural(pair.Current.Runs.Count, "run")} against {pair.Baseline.Runs.Count}).",
            metric.Name,
            metric.Unit,
            estimate.Baseline,
            estimate.Current,
            change.Percent,
            Math.Min((estimate.Low - 1) * 100, float.MaxValue),
            Math.Min((estimate.High - 1) * 100, float.MaxValue),
            estimate.PValue,
            tolerance.Advisory
        );
    }

    private static bool IsTiny(MetricPair pair, double before, double after) =>
        Math.Round(pair.MillisecondsARequest(before, after) ?? double.MaxValue, 9) < Tolerance.FloorMilliseconds;

    // A test on three runs has little power. It must not excuse a change that any one pair of runs would show twice over.
    private static bool IsBeyondEveryRun(MetricPair pair, double limit) =>
        pair.Baseline.Runs.All(before =>
            pair.Current.Runs.All(after => new Change(pair.Metric, before, after).WorsePercent > 2 * limit)
        );
}
