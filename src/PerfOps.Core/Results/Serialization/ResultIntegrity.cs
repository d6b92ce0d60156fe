namespace PerfOps.Results;

/// <summary>Finds stored data that parses but contradicts itself, and so must not be judged.</summary>
internal static class ResultIntegrity
{
    public static string? FindFault(ResultData? data)
    {
        if (data is null || data.FormatVersion < 1)
        {
            return "it has no valid formatVersion";
        }

        if (data.Runs.Count == 0)
        {
            return "it holds no run";
        }

        if (
            HasNull(data.Runs)
            || HasNull(data.Checks)
            || HasNull(data.Comparisons)
            || HasNull(data.Warnings)
            || HasNull(data.ComparisonWarnings)
            || HasNull(data.StartingLevels)
            || HasNull(data.Profile?.Rules)
            || HasNull(data.BaselineLatency?.Values)
            || HasNull(data.BaselineStacks?.Values)
            || HasNull(data.Causes)
        )
        {
            return "a list holds a null";
        }

        if (
            data.Checks.Any(row => !Enum.IsDefined(row.Verdict))
            || data.Comparisons.Any(row => !Enum.IsDefined(row.Verdict))
        )
        {
            return "a finding has an unknown verdict";
        }

        if (data.StartingLevels?.Any(level => level.Runs < 1) == true)
        {
            return "a starting level rests on no run";
        }

        return data.Runs.Select(FindFault).FirstOrDefault(fault => fault is not null);
    }

    private static string? FindFault(Run run)
    {
        if (
            HasNull(run.Series)
            || HasNull(run.Timeline)
            || HasNull(run.Warnings)
            || HasNull(run.Journeys)
            || HasNull(run.Hosts)
            || HasNull(run.Shard?.Rules)
            || HasNull(run.Answers)
            || HasNull(run.Trials)
            || run.Trials?.Any(trial => HasNull(trial.Rules) || HasNull(trial.Resources)) == true
            || HasNull(run.BackOffs)
            || HasNull(run.Resources)
            || HasNull(run.Work)
            || HasNull(run.Tagged)
            || run.Tagged?.Any(metric => HasNull(metric.Groups)) == true
            || run.Resources?.Any(resource => HasNull(resource.Points)) == true
        )
        {
            return "a list holds a null";
        }

        if (run.Series.Count == 0 || run.Series.DistinctBy(series => series.Name).Count() < run.Series.Count)
        {
            return "a run has no series, or two of one name";
        }

        if (run.Environment.Score <= 0 || run.StatedTotal?.Values.All(IsAmount) == false)
        {
            return "a run has an impossible calibration score or total";
        }

        if (
            run.Runner
            is { DisturbedPercent: < 0 or > 100 }
                or { ProbeMicroseconds: < 0 }
                or { ComputingShare: < 0 or > 1 }
        )
        {
            return "a run has impossible figures for its runner";
        }

        if (!IsAmount(run.Seconds ?? 0) || run.Timeline.Any(slice => slice.Seconds <= 0 || !IsSound(slice.Latency)))
        {
            return "a run has an impossible duration or timeline";
        }

        if (run.Series.Any(series => !Enum.IsDefined(series.Kind)))
        {
            return "a series has an unknown kind";
        }

        if (run.Work?.All(IsSound) == false || run.Work?.DistinctBy(work => work.Series).Count() < run.Work?.Count)
        {
            return "a run has impossible figures for the service's work";
        }

        if (run.Tagged?.SelectMany(metric => metric.Groups).Any(group => group.Values.Min > group.Values.Max) == true)
        {
            return "a run has impossible figures for a tag";
        }

        var allSeries = run.Series.Concat(run.Journeys ?? []);
        var mayLackTimes = run.Messages is not null || run.IsObserved == true;
        var broken = allSeries.FirstOrDefault(series => !IsSound(series, mayLackTimes));
        return broken is null ? null : $"the figures of '{broken.Name}' contradict each other";
    }

    /// <param name="mayLackTimes">
    /// A message that another program published has no latency, and a log may have none.
    /// </param>
    private static bool IsSound(SeriesData series, bool mayLackTimes)
    {
        if (
            HasNull(series.Errors)
            || HasNull(series.Samples)
            || HasNull(series.Distributions?.Values)
            || HasNull(series.Custom?.Values)
            || HasNull(series.Digests?.Values)
            || series.Timeline?.All(slice => slice is { Seconds: > 0, Start: >= 0 }) == false
            || series.Custom?.Values.Any(custom => custom.Values.Min > custom.Values.Max) == true
            || series.Distributions?.Values.All(IsSound) == false
            || series.Stated?.Values.All(IsAmount) == false
        )
        {
            return false;
        }

        var latencies = series.Distributions?.GetValueOrDefault(DistributionNames.Latency)?.Count ?? 0;
        return series.Counts is null
            || (
                series.Counts is { Failed: >= 0, Interrupted: >= 0, Dropped: >= 0, Redirected: null or >= 0 }
                && (series.Counts.Redirected ?? 0) <= series.Counts.Ok + series.Counts.Failed
                && (series.Counts.Ok == latencies || (mayLackTimes && series.Counts.Ok > latencies))
            );
    }

    private static bool IsSound(SeriesWork work) =>
        work.Operations.All(one => one is not null && Enum.IsDefined(one.Kind) && IsAmount(one.Ms))
        && work.Stacks?.Values.All(IsAmount) != false
        && work.Waterfalls?.All(waterfall => waterfall is not null && !HasNull(waterfall.Bars)) != false
        && !(work.Traced > work.Requests);

    private static bool IsSound(Distribution? histogram) =>
        histogram is null || (histogram.Min >= 0 && histogram.Min <= histogram.Max && IsAmount(histogram.Sum));

    private static bool IsAmount(double value) => double.IsFinite(value) && value >= 0;

    private static bool HasNull(IEnumerable<object?>? items) => items?.Any(item => item is null) == true;
}
