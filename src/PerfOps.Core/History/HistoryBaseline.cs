using MathNet.Numerics.Statistics;
using PerfOps.Gates;
using PerfOps.Results;
using PerfOps.Statistics;

namespace PerfOps.History;

/// <summary>Holds a result against the last good runs of its test, and against the pinned result, if there is one.</summary>
/// <param name="history">Oldest first.</param>
/// <param name="runs">How many runs make the baseline.</param>
internal sealed class HistoryBaseline(IReadOnlyList<PerfResult> history, int runs)
{
    public const int UsualRuns = 10;

    public bool IsEmpty => history.Count == 0;

    /// <summary>Null when the history holds nothing to compare with.</summary>
    public PerfResult? Compare(PerfResult current, Tolerance tolerance)
    {
        var now = current.Data.Runs[0];
        bool IsSameHardware(PerfResult result) =>
            !result.Data.Runs[0].Environment.HasOtherHardwareThan(now.Environment);

        var usable = Usable(current);
        if (usable.Count == 0)
        {
            return null;
        }

        // A pin accepts a new level, so what came before it is no baseline any more.
        var alike = Prefer(usable, IsSameHardware);
        var pinned = alike.Where(result => result.PinnedAt is not null).MaxBy(result => result.PinnedAt);
        var since = Prefer([.. alike.Skip(pinned is null ? 0 : alike.IndexOf(pinned))], result =>
            Steps(result) == Steps(current)
        );
        var recent = new PerfResult(
            current.Name,
            since
                .Where(result => Steps(result) == Steps(since[^1]))
                .SelectMany(result => result.Data.Runs)
                .TakeLast(runs)
        );
        var rolling = BaselineComparison.Compare(current, recent, tolerance);
        return pinned is not null ? WithCreep(rolling, current, pinned, recent, tolerance)
            : usable.Exists(result => result.PinnedAt is not null)
                ? rolling.With(
                    [],
                    warnings:
                    [
                        "The pinned baseline is from other hardware, so nothing guards against creep here. Pin a result of this machine.",
                    ]
                )
            : rolling;
    }

    private static string? Steps(PerfResult result) => result.Data.Runs[0].Workload?.Fingerprint;

    // The recent runs follow a slow creep and never see it. Where the pin shows a regression that they do not, it speaks.
    private static PerfResult WithCreep(
        PerfResult rolling,
        PerfResult current,
        PerfResult pinned,
        PerfResult recent,
        Tolerance tolerance
    )
    {
        var earlierRows = current.Comparisons.Count;
        var noise = new Pairing(current, recent, tolerance)
            .Find(recent.Summaries.ToDictionary(series => series.Name))
            .ToLookup(pair => (pair.Series, (string?)pair.Metric.Name), pair => pair.Baseline.Runs);
        var crept = BaselineComparison
            .Compare(current, pinned, tolerance)
            .Comparisons.Skip(earlierRows)
            .Where(row =>
                row.Verdict == ComparisonVerdict.Regressed
                && (row.PValue is not null || noise[(row.Series, row.Metric)].All(figures => StandsOut(row, figures)))
            )
            .ToLookup(row => (row.Series, row.Metric));
        var rows = rolling.Comparisons.Select(
            (row, index) =>
                index >= earlierRows
                && row.Verdict != ComparisonVerdict.Regressed
                && crept[(row.Series, row.Metric)].FirstOrDefault() is { } worse
                    ? worse.WithReason($"since the pinned baseline, {worse.Reason}")
                    : row
        );
        return new PerfResult(rolling.Data with { Comparisons = [.. rows] });
    }

    // A pin of one run may have been a lucky one. The jumps from run to run show the noise, whatever the creep.
    private static bool StandsOut(ComparisonRow row, IReadOnlyList<double> figures)
    {
        if (
            figures.Count < RatioEstimate.EnoughRuns
            || figures.Min() <= 0
            || row is not { Baseline: > 0, Current: > 0 }
        )
        {
            return true;
        }

        var jump = figures.Zip(figures.Skip(1), (before, after) => Math.Log(after / before)).RootMeanSquare();
        return new Welch(
                Math.Abs(Math.Log(row.Current.Value / row.Baseline.Value)),
                jump,
                figures.Count - 1
            ).TwoSidedPValue < RatioEstimate.Risk;
    }

    private static List<PerfResult> Prefer(List<PerfResult> results, Predicate<PerfResult> wanted) =>
        results.Exists(wanted) ? results.FindAll(wanted) : results;

    private List<PerfResult> Usable(PerfResult current)
    {
        var own = current.Data.Runs.Select(run => run.Id).OfType<string>().ToHashSet();
        return
        [
            .. history
                .Where(result => HistoryFilter.TestOf(result) == HistoryFilter.TestOf(current))
                .Where(result => !result.Data.Runs.Any(run => run.Id is { } id && own.Contains(id)))
                .Where(result => result.PinnedAt is not null || BaselineFitness.Objection(result) is null),
        ];
    }
}
