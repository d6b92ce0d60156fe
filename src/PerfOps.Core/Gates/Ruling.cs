using PerfOps.Results;

namespace PerfOps.Gates;

/// <summary>What a method has found out about one pair, and the verdict that follows. Every method ends here.</summary>
/// <param name="Basis">What the finding rests on.</param>
internal sealed record Ruling(MetricPair Pair, Change Change, string Basis)
{
    private const double GrossFactor = 1.5;

    /// <summary>Whether a worsening is more than noise. With no test, the figures are taken at their word.</summary>
    public bool IsShownWorse { get; init; } = true;

    public bool IsShownBetter { get; init; } = true;

    /// <summary>Whether both sides show their own noise.</summary>
    public bool HasSpread { get; init; }

    /// <summary>The 90% interval of the change, in percent.</summary>
    public (double Low, double High)? Interval { get; init; }

    /// <summary>Whether there is so little evidence that the change could be anything.</summary>
    public bool IsUnbounded { get; init; }

    public double? PValue { get; init; }

    /// <summary>Says what would settle an open case.</summary>
    public Func<string>? Advice { get; init; }

    /// <summary>
    /// Whether two in three pairings of one run against one run are half as bad again, and over the limit. No test,
    /// however noisy the runs, may excuse that.
    /// </summary>
    public static bool IsGross(MetricPair pair)
    {
        var gross = pair.Metric.Direction == MetricDirection.LowerIsBetter ? GrossFactor - 1 : 1 - (1 / GrossFactor);
        var least = Math.Max(pair.Limit.Percent, gross * 100);
        var failing = pair.Baseline.Runs.Sum(before =>
            pair.Current.Runs.Count(after => new Change(pair.Metric, before, after).WorsePercent > least)
        );
        return 3 * failing >= 2 * pair.Baseline.Runs.Count * pair.Current.Runs.Count;
    }

    public ComparisonRow ToRow(bool advisory)
    {
        var (verdict, why) = Decide();
        var advice = verdict == ComparisonVerdict.Inconclusive && Advice is not null ? " " + Advice() : "";
        static double? Finite(double? percent) =>
            percent is { } value ? Math.Clamp(value, -float.MaxValue, float.MaxValue) : null;

        return new ComparisonRow(
            Pair.Series,
            verdict,
            $"{Change}, {why} ({Basis}).{advice}",
            Pair.Metric.Name,
            Pair.Metric.Unit,
            Change.Before,
            Change.After,
            Finite(Change.Percent),
            Finite(Interval?.Low),
            Finite(Interval?.High),
            PValue,
            advisory,
            Pair.Metric.Direction == MetricDirection.LowerIsBetter ? Pair.Limit.Percent : -Pair.Limit.Percent
        );
    }

    private (ComparisonVerdict Verdict, string Why) Decide()
    {
        var limit = Pair.Limit.Percent;
        var over = $"over the {Figures.Percent(limit)} limit";
        var within = $"within the {Figures.Percent(limit)} limit";
        return Change.WorsePercent switch
        {
            var worse when worse > limit && Pair.UnderFloor(Change.Before, Change.After, HasSpread) is { } small => (
                ComparisonVerdict.Watch,
                $"{over}, but {small}"
            ),
            var worse when worse > limit && IsShownWorse => (ComparisonVerdict.Regressed, over),
            var worse when worse > limit => (ComparisonVerdict.Inconclusive, $"{over}, but noise could explain it"),
            _ when CouldBeOver() => (ComparisonVerdict.Inconclusive, "but noise could hide a regression"),
            >= Tolerance.WatchPercent => (ComparisonVerdict.Watch, within),
            <= -Tolerance.WatchPercent when IsShownBetter => (ComparisonVerdict.Improved, "better than the baseline"),
            _ => (ComparisonVerdict.Unchanged, within),
        };
    }

    private bool CouldBeOver()
    {
        if (Interval is not var (low, high))
        {
            return IsUnbounded;
        }

        var worst = Pair.Metric.Direction == MetricDirection.LowerIsBetter ? high : low;
        return new Change(Pair.Metric, 100, 100 + worst).WorsePercent > Pair.Limit.Percent
            && Pair.UnderFloor(Change.Before, Change.Before * (1 + (worst / 100)), HasSpread) is null;
    }
}
