using PerfOps.Comparison.Methods;
using PerfOps.Comparison.Tolerances;
using PerfOps.Diagnosis.Causes;
using PerfOps.Results;
using PerfOps.Text;
using static PerfOps.Results.ComparisonReason;

namespace PerfOps.Comparison.Baselines;

/// <summary>
/// Holds a result against a baseline. It matches their series, and hands what is comparable to the comparers in this
/// folder. The verdict on each metric is decided in <see cref="ComparisonRule"/>.
/// </summary>
internal static class BaselineComparison
{
    private const string ComparableCheck = "comparable with the baseline";
    private const string CompleteCheck = "every series is compared";

    /// <param name="judge">Gives a row for each pair, in place of the plain <see cref="MetricComparer"/>.</param>
    public static PerfResult Compare(
        PerfResult current,
        PerfResult baseline,
        Tolerance tolerance,
        Func<List<MetricPair>, List<ComparisonRow>>? judge = null
    )
    {
        tolerance.CheckMetrics(current, baseline);
        var match = new SeriesMatch(current, baseline, tolerance);

        // A target that was down has no speed to compare, so only its errors are judged.
        if (current.IsDown)
        {
            return Conclude(current, match.Baseline, tolerance, match.Comparable, changes: []);
        }

        var pairs = new MetricSelector(current, match.Baseline, tolerance)
            .Find(match.Comparable)
            .ConvertAll(pair => pair with { WasThrottled = current.WasThrottled && !baseline.WasThrottled });
        List<ComparisonRow> changes =
        [
            .. judge?.Invoke(pairs) ?? MetricComparer.Judge(pairs, tolerance),
            .. ExactComparer.JudgeDigests(current, match.Comparable, tolerance.Advisory),
            .. GrossChangesOfEditedSteps(current, match, tolerance),
            .. match.Unmatched,
        ];
        var renames = match.Renames.Select(rename => $"'{rename.Value}' was taken for the baseline's '{rename.Key}'.");
        return Conclude(current, match.Baseline, tolerance, match.Comparable, changes)
            .WithComparisonWarnings(renames.Concat(ComparisonWarnings.Of(current, match.Baseline, pairs, tolerance)));
    }

    /// <summary>
    /// Adds the changes to the result, with the rules of the tolerance file, the counts, the errors, the replies, and
    /// the causes of what is slower.
    /// </summary>
    /// <param name="comparable">The baseline's series that may be compared, by name.</param>
    public static PerfResult Conclude(
        PerfResult current,
        PerfResult baseline,
        Tolerance tolerance,
        IReadOnlyDictionary<string, SeriesSummary> comparable,
        List<ComparisonRow> changes
    )
    {
        current = ToleranceValidator.Apply(current, baseline, tolerance);
        changes = [.. changes, .. CountComparer.Judge(current, baseline, comparable, tolerance)];
        var onlyErrorsAsked =
            comparable.Count > 0
            && tolerance.Metrics?.All(name => MetricCatalog.Find(name) == MetricCatalog.Errors) == true;
        var checks = new List<CheckRow>();
        if (changes.TrueForAll(IsNotCompared) && !onlyErrorsAsked)
        {
            var reason = new CheckReason.NothingCompared(
                current.IsDown ? "No request succeeded." : changes.FirstOrDefault()?.ToString()
            );
            checks.Add(new CheckRow(SeriesSummary.TotalName, ComparableCheck, CheckVerdict.Fail, reason));
        }

        var replies = ResponseComparer.Judge(current, comparable).ToList();
        var order = current.Summaries.Index().ToDictionary(series => series.Item.Name, series => series.Index);
        var rows = replies
            .Concat(changes.Select(row => WithoutFalseCredit(row, replies)))
            .Concat(ErrorRateComparer.Judge(current, comparable, tolerance))
            .OrderBy(row => order.GetValueOrDefault(row.Series, int.MaxValue))
            .ToList();
        var latencies = comparable
            .Where(pair => pair.Value.Distribution(DistributionNames.Latency) is not null)
            .ToDictionary(pair => pair.Key, pair => pair.Value.Distribution(DistributionNames.Latency)!);
        var cleared = EarlierComparison.Clear(current, EarlierComparison.IdOf(baseline), rows);
        var latest = baseline.Data.Runs.MaxBy(run => run.StartedAt)!;
        var compared = cleared.Data with
        {
            BaselineLatency = latencies.Count > 0 ? latencies : null,
            BaselineOrigin = new BaselineOrigin(latest.StartedAt, latest.Environment.Commit, latest.Environment.Branch),
        };
        checks.AddRange(BlindSpots([.. cleared.Comparisons, .. rows]));
        return SlowdownCauses.AddTo(new PerfResult(compared).With(checks, rows), baseline);
    }

    /// <summary>A first run has nothing to be compared with, which warns. Its errors are judged all the same.</summary>
    /// <param name="absence">Says which baseline was looked for.</param>
    public static PerfResult WithoutBaseline(PerfResult current, string absence, Tolerance tolerance)
    {
        // A misspelt metric must not wait for the first baseline to be noticed.
        tolerance.CheckMetrics(current);
        current = ToleranceValidator.Apply(current, null, tolerance);
        var rows = current
            .Summaries.Where(tolerance.Covers)
            .Select(series => new ComparisonRow(series.Name, ComparisonVerdict.New, new NoBaseline()))
            .Concat(ErrorRateComparer.Judge(current, new Dictionary<string, SeriesSummary>(), tolerance));

        // A baseline that is not there cannot replace what an earlier one showed.
        var comparisons = current.Comparisons.Concat(rows).DistinctBy(row => (row.Series, row.Metric, row.Verdict));
        return new PerfResult(current.Data with { Comparisons = [.. comparisons], MissingBaseline = absence });
    }

    /// <summary>Fails a compared result in which any series or metric could not be compared.</summary>
    public static PerfResult RequireComplete(PerfResult compared)
    {
        var skipped = compared.Comparisons.Where(IsNotCompared).ToList();
        if (skipped.Count == 0 || compared.Checks.Any(IsOfCompleteness))
        {
            return compared;
        }

        var cause = compared.Data.MissingBaseline ?? skipped[0].ToString();
        var reason = new CheckReason.NotAllCompared(skipped.DistinctBy(row => row.Series).Count(), cause);
        return compared.With([new CheckRow(SeriesSummary.TotalName, CompleteCheck, CheckVerdict.Fail, reason)]);
    }

    /// <summary>Whether a check speaks of a comparison, and so goes when that is replaced.</summary>
    public static bool IsOwnCheck(CheckRow check) =>
        IsOfCompleteness(check) || check.Code == nameof(CheckReason.LimitNotVisible);

    private static bool IsOfCompleteness(CheckRow check) =>
        check.Code is nameof(CheckReason.NothingCompared) or nameof(CheckReason.NotAllCompared);

    // A comparison that has found a regression has seen enough, and may have ended early for it.
    private static IEnumerable<CheckRow> BlindSpots(List<ComparisonRow> rows) =>
        from row in rows.Exists(row => row.Severity == Verdict.Fail) ? [] : rows
        where row.BlindSpot is not null
        let reason = new CheckReason.LimitNotVisible(row.Metric!, Math.Abs(row.LimitPercent!.Value), row.BlindSpot!)
        select new CheckRow(
            row.Series,
            $"the limit on {row.Metric} can be seen",
            CheckVerdict.Fail,
            reason,
            row.Advisory
        );

    private static bool IsNotCompared(ComparisonRow row) =>
        row.Verdict is ComparisonVerdict.NotComparable or ComparisonVerdict.New or ComparisonVerdict.Missing;

    // An edit may well make a step somewhat slower or faster, so only a person may accept more than that.
    private static IEnumerable<ComparisonRow> GrossChangesOfEditedSteps(
        PerfResult current,
        SeriesMatch match,
        Tolerance tolerance
    )
    {
        var pairs = new MetricSelector(current, match.Baseline, tolerance)
            .Find(match.Edited)
            .Where(pair => pair.Metric.Unit == Units.Milliseconds && GrossChange.IsIn(pair));
        return MetricComparer
            .Judge([.. pairs], tolerance)
            .Select(row => row.With(row.Verdict, new EditedStepSlower(row.Why!)))
            .Concat(
                ResponseComparer.Judge(current, match.Edited).Where(row => row.Metric == MetricCatalog.Redirects.Name)
            );
    }

    private static ComparisonRow WithoutFalseCredit(ComparisonRow row, List<ComparisonRow> replies) =>
        row.Verdict == ComparisonVerdict.Improved && replies.Exists(reply => reply.Series == row.Series)
            ? row.With(ComparisonVerdict.Inconclusive, new FalseImprovement(row.Metric))
            : row;
}
