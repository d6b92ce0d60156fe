using PerfOps.Gates;
using PerfOps.Results;

namespace PerfOps.History;

/// <summary>Holds a result against the last good runs of its test, and against the pinned result, if there is one.</summary>
/// <param name="history">Oldest first.</param>
/// <param name="runs">How many runs make the baseline.</param>
internal sealed class HistoryBaseline(IReadOnlyList<PerfResult> history, int runs)
{
    public const int UsualRuns = 10;

    /// <summary>Null when the history holds nothing to compare with.</summary>
    public PerfResult? Compare(PerfResult current, Tolerance tolerance)
    {
        var earlier = Candidates(current);
        if (earlier.Count == 0)
        {
            return null;
        }

        // A pin accepts a new level, so what came before it is no baseline any more.
        var pinned = earlier.Where(result => result.PinnedAt is not null).MaxBy(result => result.PinnedAt);
        var recent = earlier
            .Skip(pinned is null ? 0 : earlier.IndexOf(pinned))
            .SelectMany(result => result.Data.Runs)
            .TakeLast(runs);
        var rolling = BaselineComparison.Compare(current, new PerfResult(current.Name, recent), tolerance);
        return pinned is null
            ? rolling
            : WithCreep(rolling, BaselineComparison.Compare(current, pinned, tolerance), current.Comparisons.Count);
    }

    // The recent runs follow a slow creep and never see it. Where the pin shows a regression that they do not, it speaks.
    private static PerfResult WithCreep(PerfResult rolling, PerfResult againstPin, int earlierRows)
    {
        var crept = againstPin
            .Comparisons.Skip(earlierRows)
            .Where(row => row.Verdict == ComparisonVerdict.Regressed)
            .ToLookup(row => (row.Series, row.Metric));
        var rows = rolling.Comparisons.Select(
            (row, index) =>
                index >= earlierRows
                && row.Verdict != ComparisonVerdict.Regressed
                && crept[(row.Series, row.Metric)].FirstOrDefault() is { } worse
                    ? new ComparisonRow(
                        worse.Series,
                        worse.Verdict,
                        $"since the pinned baseline, {worse.Reason}",
                        worse.Metric,
                        worse.Unit,
                        worse.Baseline,
                        worse.Current,
                        worse.ChangePercent,
                        worse.LowPercent,
                        worse.HighPercent,
                        worse.PValue,
                        worse.Advisory
                    )
                    : row
        );
        return new PerfResult(rolling.Data with { Comparisons = [.. rows] });
    }

    private static List<PerfResult> Prefer(List<PerfResult> results, Predicate<PerfResult> wanted) =>
        results.Exists(wanted) ? results.FindAll(wanted) : results;

    private List<PerfResult> Candidates(PerfResult current)
    {
        var (own, now) = (current.Data.Runs.Select(run => run.Id).OfType<string>().ToHashSet(), current.Data.Runs[0]);
        var usable = history
            .Where(result => HistoryFilter.TestOf(result) == HistoryFilter.TestOf(current))
            .Where(result => !result.Data.Runs.Any(run => run.Id is { } id && own.Contains(id)))
            .Where(result => result.PinnedAt is not null || BaselineFitness.Objection(result) is null)
            .ToList();
        usable = Prefer(usable, result => !result.Data.Runs[0].Environment.HasOtherHardwareThan(now.Environment));
        usable = Prefer(usable, result => result.Data.Runs[0].Workload?.Fingerprint == now.Workload?.Fingerprint);
        return usable.FindAll(result =>
            result.Data.Runs[0].Workload?.Fingerprint == usable[^1].Data.Runs[0].Workload?.Fingerprint
        );
    }
}
