using PerfOps.Diagnosis.Sessions;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Diagnosis.Causes;

/// <summary>
/// Adds to a compared result why it is slower. Only what the comparison has found to be worse is explained, so
/// unchanged code gets no cause.
/// </summary>
internal static class SlowdownCauses
{
    private const double EnoughPercent = 50;
    private const int MaxAdvice = 3;

    private static readonly Dictionary<string, WorkKind> KindsOfMetrics = new()
    {
        [WorkMetrics.Queries] = WorkKind.Query,
        [WorkMetrics.Calls] = WorkKind.Call,
        [WorkMetrics.Allocated] = WorkKind.Allocation,
    };

    public static PerfResult AddTo(PerfResult compared, PerfResult baseline)
    {
        if ((compared.LatestWork ?? baseline.LatestWork) is null)
        {
            return compared.Data is { Causes: null, BaselineStacks: null }
                ? compared
                : new(compared.Data with { Causes = null, BaselineStacks = null });
        }

        var before = (baseline.LatestWork ?? []).ToDictionary(work => work.Series);
        var after = (compared.LatestWork ?? []).ToDictionary(work => work.Series);
        var worse = compared
            .Comparisons.Where(row => row.Verdict == ComparisonVerdict.Regressed)
            .ToLookup(row => row.Series);
        var slowdowns = Slowdowns(compared, baseline, worse);
        var causes = (
            from series in after.Keys.Intersect(before.Keys)
            let risen = worse[series].Select(row => row.Metric).OfType<string>().Where(KindsOfMetrics.ContainsKey)
            where slowdowns.ContainsKey(series) || risen.Any()
            let slowdown = slowdowns.TryGetValue(series, out var ms) ? ms : (double?)null
            from cause in new CauseFinder(before[series], after[series], slowdown)
            {
                Risen = [.. risen.Select(metric => KindsOfMetrics[metric])],
            }.Find()
            orderby cause.ExplainedMs descending
            select cause
        ).ToList();
        var stacks = before
            .Values.Where(work => work.Stacks is not null && after.GetValueOrDefault(work.Series)?.Stacks is not null)
            .ToDictionary(work => work.Series, work => work.Stacks!);
        var explained = new PerfResult(
            compared.Data with
            {
                Causes = causes.Count > 0 ? causes : null,
                BaselineStacks = stacks.Count > 0 ? stacks : null,
            }
        );

        double Share(string series) =>
            causes
                .Where(cause => cause.Series == series || cause.Series == SeriesSummary.TotalName)
                .Sum(cause => cause.ExplainedPercent ?? 0);
        var advice = slowdowns
            .Where(one =>
                one.Key != SeriesSummary.TotalName && worse[one.Key].Any(IsOfTime) && Share(one.Key) < EnoughPercent
            )
            .OrderByDescending(one => one.Value)
            .Take(MaxAdvice)
            .Select(one =>
                $"{Finding(one.Key, Share(one.Key))} "
                + WhatWouldHelp(compared, baseline, before.GetValueOrDefault(one.Key), after.GetValueOrDefault(one.Key))
            );
        return explained.WithComparisonWarnings(advice);
    }

    private static bool IsOfTime(ComparisonRow row) =>
        row.Unit == Units.Milliseconds || row.Metric == MetricCatalog.Rps.Name;

    /// <summary>By how many milliseconds each series is slower, if it is, and then the total.</summary>
    private static Dictionary<string, double> Slowdowns(
        PerfResult compared,
        PerfResult baseline,
        ILookup<string, ComparisonRow> worse
    )
    {
        // When only the whole is worse, as in its throughput or its processor time, any series may be to blame.
        var slower = compared.Series.Where(series => worse[series.Name].Any(IsOfTime)).ToList();
        var ofWhole = slower.Count == 0 && worse[SeriesSummary.TotalName].Any(IsOfTime);
        var wholeMs = compared.Total.MeanMs - baseline.Total.MeanMs;
        var slowdowns = new Dictionary<string, double>();
        foreach (var series in ofWhole ? compared.Series : slower)
        {
            // A median is the steadier figure, and a mean the one that shows a slower tail.
            var median = worse[series.Name].FirstOrDefault(row => row.Metric == "p50");
            var ms =
                median?.Current - median?.Baseline
                ?? series.MeanMs - baseline.Series.FirstOrDefault(old => old.Name == series.Name)?.MeanMs;
            if (ms > 0 && !(ofWhole && ms < wholeMs))
            {
                slowdowns[series.Name] = ms.Value;
            }
        }

        if (slowdowns.Count > 0 && wholeMs > 0)
        {
            slowdowns[SeriesSummary.TotalName] = wholeMs.Value;
        }

        return slowdowns;
    }

    private static string Finding(string series, double percent) =>
        percent > 0
            ? $"The causes explain only {NumberFormat.Percent(Math.Round(percent))} of why {series} is slower."
            : $"No cause was found for why {series} is slower.";

    private static string WhatWouldHelp(PerfResult compared, PerfResult baseline, SeriesWork? before, SeriesWork? after)
    {
        if (baseline.LatestWork is null || compared.LatestWork is null)
        {
            return baseline.LatestWork is null
                ? "Record the baseline with -Explain too."
                : "Run it again with -Explain.";
        }

        var hasSpans = before?.Traced > 0 && after?.Traced > 0;
        var hasProfiles = before?.Stacks is not null && after?.Stacks is not null;
        return (hasSpans, hasProfiles) switch
        {
            (false, false) => WorkEvidence.Advice,
            (false, true) =>
                "The profile does not show waits for a database or another service. OpenTelemetry's spans would.",
            (true, false) =>
                "The rest is not in its queries or calls. A profile would show its methods; see docs/explaining.md.",
            _ => "The rest is in no query, call or busy thread. Look for a timer that it awaits, "
                + "a library that reports no spans, or requests that queue behind others.",
        };
    }
}
