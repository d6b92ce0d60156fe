using PerfOps.Results;

namespace PerfOps.Gates;

/// <summary>Holds a result against a baseline: matches their series, and hands what is comparable to the judges.</summary>
internal static class BaselineComparison
{
    private const string ComparableCheck = "comparable with the baseline";

    public static PerfResult Compare(PerfResult current, PerfResult baseline, Tolerance tolerance)
    {
        tolerance.CheckMetrics(current, baseline);
        var (comparable, unmatched) = Match(current, baseline);
        var pairs = new Pairing(current, baseline, tolerance).Find(comparable);
        var judged = Conclude(
            current,
            baseline,
            tolerance,
            comparable,
            [
                .. ChangeJudge.Judge(pairs, tolerance),
                .. DigestJudge.Judge(current, comparable, tolerance.Advisory),
                .. unmatched,
            ]
        );
        return judged.With([], warnings: Caveats.Of(current, baseline, pairs, tolerance));
    }

    /// <summary>Adds the changes to the result, with the rules of the tolerance file and the errors.</summary>
    /// <param name="comparable">The baseline's series that may be compared, by name.</param>
    public static PerfResult Conclude(
        PerfResult current,
        PerfResult baseline,
        Tolerance tolerance,
        IReadOnlyDictionary<string, SeriesSummary> comparable,
        List<ComparisonRow> changes
    )
    {
        current = ToleranceFit.Apply(current, baseline, tolerance);
        var onlyErrorsAsked =
            comparable.Count > 0
            && tolerance.Metrics?.All(name => MetricCatalog.Find(name) == MetricCatalog.Errors) == true;
        var checks = new List<CheckRow>();
        if (
            !changes.Exists(row =>
                row.Verdict
                    is not (ComparisonVerdict.NotComparable or ComparisonVerdict.New or ComparisonVerdict.Missing)
            ) && !onlyErrorsAsked
        )
        {
            var example = changes.FirstOrDefault();
            var reason = $"nothing could be compared with the baseline. {example}";
            checks.Add(new CheckRow(SeriesSummary.TotalName, ComparableCheck, CheckVerdict.Fail, reason));
        }

        var order = current.Summaries.Index().ToDictionary(series => series.Item.Name, series => series.Index);
        var rows = changes
            .Concat(ErrorRateJudge.Judge(current, comparable, tolerance))
            .OrderBy(row => order.GetValueOrDefault(row.Series, int.MaxValue));
        var latencies = comparable
            .Where(pair => pair.Value.Distribution(DistributionNames.Latency) is not null)
            .ToDictionary(pair => pair.Key, pair => pair.Value.Distribution(DistributionNames.Latency)!);
        return new PerfResult(current.Data with { BaselineLatency = latencies.Count > 0 ? latencies : null }).With(
            checks,
            rows
        );
    }

    /// <summary>A first run has nothing to be compared with, which warns. Its errors are judged all the same.</summary>
    public static PerfResult WithoutBaseline(PerfResult current, string warning, Tolerance tolerance)
    {
        // A misspelt metric must not wait for the first baseline to be noticed.
        tolerance.CheckMetrics(current);
        current = ToleranceFit.Apply(current, null, tolerance);
        var rows = current
            .Summaries.Select(series => new ComparisonRow(
                series.Name,
                ComparisonVerdict.New,
                "there is no baseline yet."
            ))
            .Concat(ErrorRateJudge.Judge(current, new Dictionary<string, SeriesSummary>(), tolerance));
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

    private static bool Differ(string? left, string? right) => left is not null && right is not null && left != right;
}
