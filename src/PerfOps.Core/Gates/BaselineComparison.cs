using PerfOps.Results;

namespace PerfOps.Gates;

/// <summary>Holds a result against a baseline: matches their series, and hands what is comparable to the judges.</summary>
internal static class BaselineComparison
{
    private const string ComparableCheck = "comparable with the baseline";

    public static PerfResult Compare(PerfResult current, PerfResult baseline, Tolerance tolerance)
    {
        var (comparable, unmatched) = Match(current, baseline);
        var pairs = Pairs(current, baseline, comparable, tolerance);
        var changes = ChangeJudge.Judge(pairs, tolerance).ToList();
        var errors = ErrorRateJudge.Judge(current, comparable, tolerance).ToList();

        var onlyErrorsAsked =
            comparable.Count > 0
            && tolerance.MetricsFor(current, baseline).All(metric => metric.Name == MetricCatalog.Errors.Name);
        var checks = new List<CheckRow>();
        if (!changes.Exists(row => row.Verdict != ComparisonVerdict.NotComparable) && !onlyErrorsAsked)
        {
            var example = unmatched.Concat(changes).FirstOrDefault();
            var reason = $"nothing could be compared with the baseline. {example}";
            checks.Add(new CheckRow(SeriesSummary.TotalName, ComparableCheck, CheckVerdict.Fail, reason));
        }

        var order = current.Summaries.Index().ToDictionary(series => series.Item.Name, series => series.Index);
        var rows = changes
            .Concat(errors)
            .Concat(unmatched)
            .OrderBy(row => order.GetValueOrDefault(row.Series, int.MaxValue));
        return current.With(checks, rows, Caveats(current, baseline, pairs));
    }

    /// <summary>A first run has nothing to be compared with, which warns. Its errors are judged all the same.</summary>
    public static PerfResult WithoutBaseline(PerfResult current, string fileName, Tolerance tolerance)
    {
        // A misspelt metric must not wait for the first baseline to be noticed.
        _ = tolerance.MetricsFor(current, null).ToList();
        var rows = current
            .Summaries.Select(series => new ComparisonRow(
                series.Name,
                ComparisonVerdict.New,
                "there is no baseline yet."
            ))
            .Concat(ErrorRateJudge.Judge(current, new Dictionary<string, SeriesSummary>(), tolerance));
        var warning =
            $"There is no baseline {fileName} yet, so nothing was compared. Record one with Save-PerfBaseline.";
        return current.With([], rows, [warning]);
    }

    private static (Dictionary<string, SeriesSummary> Comparable, List<ComparisonRow> Unmatched) Match(
        PerfResult current,
        PerfResult baseline
    )
    {
        var (load, baselineLoad) = (current.Data.Runs[0].Workload, baseline.Data.Runs[0].Workload);
        var remaining = baseline.Summaries.ToDictionary(series => series.Name);
        var comparable = new Dictionary<string, SeriesSummary>();
        var unmatched = new List<ComparisonRow>();
        foreach (var series in current.Summaries)
        {
            if (!remaining.Remove(series.Name, out var before))
            {
                unmatched.Add(new(series.Name, ComparisonVerdict.New, "it is not in the baseline."));
            }
            else if (Differ(load?.LoadFingerprint, baselineLoad?.LoadFingerprint))
            {
                var reason =
                    $"the load was '{baselineLoad?.Description}' in the baseline and is '{load?.Description}' "
                    + "now. Each load needs a baseline of its own.";
                unmatched.Add(new(series.Name, ComparisonVerdict.NotComparable, reason));
            }
            else if (Differ(series.Fingerprint, before.Fingerprint))
            {
                const string Reason =
                    "its request, weight or think time differs from the baseline's. Record a new baseline.";
                unmatched.Add(new(series.Name, ComparisonVerdict.NotComparable, Reason));
            }
            else
            {
                comparable[series.Name] = before;
            }
        }

        unmatched.AddRange(
            remaining.Keys.Select(name => new ComparisonRow(
                name,
                ComparisonVerdict.Missing,
                "it is in the baseline but not in this result."
            ))
        );
        return (comparable, unmatched);
    }

    private static List<MetricPair> Pairs(
        PerfResult current,
        PerfResult baseline,
        Dictionary<string, SeriesSummary> comparable,
        Tolerance tolerance
    )
    {
        var shared = comparable.Keys.ToHashSet();
        var metrics = tolerance
            .MetricsFor(current, baseline)
            .Where(metric => metric.Name != MetricCatalog.Errors.Name && shared.Count > 0)
            .DistinctBy(metric => metric.Name)
            .ToLookup(metric => metric.IsAdditive || metric.IsOfRun);
        return
        [
            .. from name in comparable.Keys
            from metric in metrics[false]
            let pair = MetricPair.OfSeries(name, metric, baseline, current)
            where !metric.IsSparse || pair.Baseline.Runs.Count + pair.Current.Runs.Count > 0
            select pair,
            .. metrics[true].Select(metric => MetricPair.OfTotal(shared, metric, baseline, current)),
        ];
    }

    private static IEnumerable<string> Caveats(PerfResult current, PerfResult baseline, List<MetricPair> pairs)
    {
        if (baseline.Status == RunStatus.Aborted)
        {
            yield return "The baseline is an aborted run, so its figures cover only part of the load.";
        }

        if (
            pairs.Count > 0
            && Differ(current.Data.Runs[0].Workload?.Fingerprint, baseline.Data.Runs[0].Workload?.Fingerprint)
        )
        {
            yield return "The plan's steps differ from the baseline's, so the steps that they share ran under another mix.";
        }

        // With less than one sample above it, a percentile is just the slowest request.
        var thin = pairs.Where(pair =>
            pair.Metric.Percentile is < 100 and var rank
            && new[] { pair.Baseline.Samples, pair.Current.Samples }.Min() is > 0 and var samples
            && samples * (100 - rank) < 100 - 1e-9
        );
        if (thin.Select(pair => pair.Metric.Name).Distinct().ToList() is [_, ..] names)
        {
            yield return $"There are too few samples for {string.Join(" and ", names)} in some series, where one slow "
                + "request decides the figure. Run for longer, or compare -Metric p50.";
        }
    }

    private static bool Differ(string? left, string? right) => left is not null && right is not null && left != right;
}
