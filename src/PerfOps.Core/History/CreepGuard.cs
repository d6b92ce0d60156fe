using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Methods;
using PerfOps.Comparison.Tolerances;
using PerfOps.Results;

namespace PerfOps.History;

/// <summary>
/// Recent runs follow a slow creep and never see it. So each metric is also held against the level at which it started:
/// that of the pin, or else of the history's first good runs. Each compared result hands those levels on to the next,
/// so that they outlast pruning.
/// </summary>
internal sealed class CreepGuard
{
    public const int FirstRuns = 5;

    private readonly PerfResult current;
    private readonly Tolerance tolerance;
    private readonly bool hasOneUnchosenRun;
    private readonly HashSet<(string, string)> pinnedKeys = [];
    private readonly Dictionary<(string Series, string Metric), StartingLevel> levels = [];

    /// <param name="handedOn">The latest good result after the pin that has starting levels.</param>
    /// <param name="firstRuns">The first good runs from the pin on that made the same steps.</param>
    public CreepGuard(
        PerfResult current,
        Tolerance tolerance,
        PerfResult? pinned,
        PerfResult? handedOn,
        IReadOnlyList<Run> firstRuns
    )
    {
        this.current = current;
        this.tolerance = tolerance;
        hasOneUnchosenRun = firstRuns.Count == 1 && pinned is null && AllowsForLuck;

        foreach (var level in (tolerance.Normalise ? null : handedOn?.Data.StartingLevels) ?? [])
        {
            if (level.Fingerprint == FingerprintOf(level.Series, level.Metric))
            {
                levels[(level.Series, level.Metric)] = level;
            }
        }

        foreach (var level in LevelsOf(new PerfResult(current.Name, firstRuns)))
        {
            if (!(levels.GetValueOrDefault((level.Series, level.Metric))?.Runs >= level.Runs))
            {
                levels[(level.Series, level.Metric)] = level;
            }
        }

        foreach (var level in pinned is null ? [] : LevelsOf(pinned))
        {
            levels[(level.Series, level.Metric)] = level;
            pinnedKeys.Add((level.Series, level.Metric));
        }
    }

    /// <summary>Null where times were scaled to this machine's score, since the next result's differs.</summary>
    public IReadOnlyList<StartingLevel>? LevelsToHandOn => tolerance.Normalise ? null : [.. levels.Values];

    // The other methods are the user's own choice of how to treat noise.
    private bool AllowsForLuck => tolerance.Method == ComparisonMethod.Auto;

    /// <summary>A row for each pair. Where the starting level shows more than the recent runs do, it speaks.</summary>
    /// <param name="recent">The result's metrics against the history's recent runs.</param>
    public List<ComparisonRow> Judge(List<MetricPair> recent)
    {
        var rows = MetricComparer.Judge(
            recent.ConvertAll(pair => pair with { BaselineMayBeLucky = hasOneUnchosenRun }),
            tolerance
        );
        var fromStart = recent.ConvertAll(FromStart);
        foreach (var (index, crept) in MetricComparer.Judge(fromStart, tolerance).Index())
        {
            var isPinned = pinnedKeys.Contains((crept.Series, fromStart[index].Metric.Name));
            var isFinding =
                crept.Verdict == ComparisonVerdict.Regressed
                || (
                    crept.Verdict == ComparisonVerdict.Inconclusive
                    && fromStart[index].BaselineMayBeLucky
                    && rows[index].Severity == Verdict.Pass
                );
            if (
                isFinding
                && rows[index].Verdict != ComparisonVerdict.Regressed
                && fromStart[index].Level is { FirstRuns: null }
            )
            {
                rows[index] = crept.With(crept.Verdict, new ComparisonReason.Creep(crept.Why!, isPinned));
            }
        }

        return rows;
    }

    private MetricPair FromStart(MetricPair pair)
    {
        var key = (pair.Series, pair.Metric.Name);
        if (!pair.HasBothSides || pair.Limit.IsExact || levels.GetValueOrDefault(key) is not { } level)
        {
            return pair;
        }

        // The runner's speed at the start is not known, so its swings count as noise, and can only excuse.
        var held = pair.HeldAgainst(new BaselineLevel(level.Value, level.Runs));
        return held with
        {
            Baseline = held.Baseline.WithRunnerSlowness(_ => 1),
            Current = pair.Current.WithRunnerSlowness(slowness => Math.Max(1, slowness)),
            BaselineMayBeLucky = level.Runs == 1 && !pinnedKeys.Contains(key) && AllowsForLuck,
        };
    }

    private IEnumerable<StartingLevel> LevelsOf(PerfResult start)
    {
        var match = new SeriesMatch(current, start);
        var hasSameSteps = start.Data.Runs[0].Workload?.Fingerprint == current.Data.Runs[0].Workload?.Fingerprint;
        return from pair in new MetricSelector(current, match.Baseline, tolerance).Find(match.Comparable)
               where pair.HasBothSides && (hasSameSteps || !pair.Metric.IsAdditive)
               select new StartingLevel(
                   pair.Series,
                   pair.Metric.Name,
                   pair.MedianChange().Before,
                   pair.Baseline.Figures.Count,
                   FingerprintOf(pair.Series, pair.Metric.Name)
               );
    }

    // A series' times belong to its own request. Throughput, and whatever is of the total, belongs to the whole plan.
    private string? FingerprintOf(string series, string metric) =>
        metric != MetricCatalog.Rps.Name && current.Summaries.FirstOrDefault(one => one.Name == series) is { } own
            ? own.Fingerprint
            : current.Data.Runs[0].Workload?.Fingerprint;
}
