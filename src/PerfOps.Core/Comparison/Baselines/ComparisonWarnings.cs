using PerfOps.Comparison.Methods;
using PerfOps.Comparison.Tolerances;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Comparison.Baselines;

/// <summary>Says what weakens a comparison.</summary>
internal static class ComparisonWarnings
{
    private const int MinBeyond = 5;

    public static IEnumerable<string> Of(
        PerfResult current,
        PerfResult baseline,
        List<MetricPair> pairs,
        Tolerance tolerance
    )
    {
        if (baseline.Status == RunStatus.Aborted)
        {
            yield return "The baseline is an aborted run, so its figures cover only part of the load.";
        }

        if (
            pairs.Count > 0
            && current.Data.Runs[0].Workload is { } now
            && baseline.Data.Runs[0].Workload is { } then
            && now.Fingerprint != then.Fingerprint
        )
        {
            yield return "The plan's steps differ from the baseline's, so the steps that they share ran under another mix.";
        }

        var runs = current.Data.Runs.Concat(baseline.Data.Runs);
        var engines = runs.Select(run => run.Engine).OfType<string>().Distinct().Order().ToList();
        if (engines.Count > 1)
        {
            yield return $"These runs were made by different engines ({string.Join(" and ", engines)}), whose own costs differ. Give both the same -Engine.";
        }

        if (pairs.Exists(pair => ClassicTests.UsesSamples(pair, tolerance.Method)))
        {
            yield return "With fewer than three runs a side the test took single samples, which makes the noise between runs look significant. Use -Repeat.";
        }

        var usesDefaults = tolerance is { Method: ComparisonMethod.Auto, Metrics: null };
        string?[] caveats =
        [
            usesDefaults ? null : ThinTails(pairs),
            Unjudged(current, baseline, pairs, tolerance),
            Hardware(current, baseline, tolerance),
        ];
        foreach (var caveat in caveats.OfType<string>())
        {
            yield return caveat;
        }
    }

    /// <summary>How many samples a tail percentile needs; null for any other metric.</summary>
    private static double? Needed(Metric metric) =>
        metric.Percentile is > 50 and < 100 and var rank ? Math.Round(MinBeyond * 100 / (100 - rank)) : null;

    /// <summary>
    /// Null when every percentile has enough samples beyond it, in a run of each side. The defaults need no such
    /// warning, since they leave a thin series to its median.
    /// </summary>
    private static string? ThinTails(IEnumerable<MetricPair> pairs)
    {
        var thin = pairs
            .Where(pair =>
                new[] { pair.Baseline, pair.Current }.Any(side =>
                    side.Samples?.Count < Needed(pair.Metric) * side.Runs.Count
                )
            )
            .Select(pair => $"{pair.Metric.Name} (it needs {NumberFormat.Number(Needed(pair.Metric))})")
            .Distinct()
            .ToList();
        return thin.Count == 0
            ? null
            : $"Some series have too few samples for {string.Join(" and ", thin)}, "
                + "so a few slow requests decide the figure. Run for longer, or compare -Metric p50.";
    }

    private static string? Unjudged(
        PerfResult current,
        PerfResult baseline,
        List<MetricPair> pairs,
        Tolerance tolerance
    )
    {
        var judged = pairs.ToLookup(pair => pair.Series, pair => pair.Metric.Name);

        // Counts of work are always judged, and allocations are sampled too roughly to warn of.
        var worse =
            from series in current.Summaries.Where(series =>
                series.IsTimed && tolerance.Metrics is null && judged.Contains(series.Name)
            )
            join before in baseline.Summaries on series.Name equals before.Name
            from name in series
                .CustomNames.Except(WorkMetrics.All)
                .Where(name => !judged[series.Name].Any(other => other.StartsWith(name, StringComparison.Ordinal)))
            let metric = CustomMetrics.Find(name, series)!
            let change = before.Value(metric) is { } then
                ? new Change(metric, then, series.Value(metric)!.Value)
                : (Change?)null
            where change?.WorsePercent > tolerance.LimitFor(metric).Percent
            select $"In '{series.Name}', {change}, but only -Metric or a tolerance file would judge that.";
        return worse.ToList() is [var first, .. var rest]
            ? first + (rest.Count > 0 ? $" So did {NumberFormat.Count(rest.Count)} more." : "")
            : null;
    }

    private static string? Hardware(PerfResult current, PerfResult baseline, Tolerance tolerance)
    {
        var here = current.Data.Runs[0].Environment;
        var canNormalise = MetricSelector.CanNormalise(current, baseline);
        if (tolerance.Normalise)
        {
            return canNormalise
                ? "The baseline's times were scaled from score "
                    + $"{NumberFormat.Number(baseline.Data.Runs[0].Environment.Score)} to this result's "
                    + $"{NumberFormat.Number(here.Score)}. That is rough: code differs in what it asks of a machine."
                : "Nothing was normalised: that needs two results of Measure-PerfCommand, "
                    + "since a generator's speed says nothing about its target.";
        }

        return baseline.Data.Runs.Select(run => run.Environment).FirstOrDefault(here.HasOtherHardwareThan) is { } there
            ? $"The baseline was measured on other hardware ({there.Hardware}) than this result ({here.Hardware})."
                + (canNormalise ? " -Normalize scales its times by the machines' scores." : "")
            : null;
    }
}
