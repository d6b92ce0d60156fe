using MathNet.Numerics.Statistics;
using PerfOps.Comparison.Tolerances;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Comparison.Methods;

/// <summary>What a method has found out about one pair, and the verdict that follows. Every method ends here.</summary>
/// <param name="Basis">What the finding rests on.</param>
internal sealed record ComparisonOutcome(MetricPair Pair, Change Change, string Basis)
{
    // Fewer requests than this can be up to FlukeFactor times slower by chance, once in some hundred series.
    private const int Handful = 5;
    private const double FlukeFactor = 3;

    /// <summary>With no test, the figures are taken at their word.</summary>
    public Evidence Evidence { get; init; } = Evidence.Sure;

    public bool IsShownBetter { get; init; } = true;

    /// <summary>Whether it is a <see cref="GrossChange"/>, which fails whatever else is said here.</summary>
    public bool IsGross { get; init; }

    /// <summary>Whether both sides show their own noise.</summary>
    public bool HasSpread { get; init; }

    /// <summary>The 90% interval of the change, in percent.</summary>
    public (double Low, double High)? Interval { get; init; }

    /// <summary>
    /// Whether a change within the limit may still hide a regression, in a way that the method could have settled.
    /// </summary>
    public bool IsUnfinished { get; init; }

    /// <summary>Whether the method takes further runs as further evidence.</summary>
    public bool CanRepeat { get; init; }

    /// <summary>Whether the runner's own speed explains a part of the worsening.</summary>
    public bool WasRunnerSlower { get; init; }

    public double? PValue { get; init; }

    /// <summary>The smallest worsening that would have failed.</summary>
    public double? ReachPercent { get; init; }

    /// <summary>A sentence for a pass, on what it could not have seen.</summary>
    public string? Note { get; init; }

    /// <summary>Says what would settle an open case.</summary>
    public Func<string>? Advice { get; init; }

    /// <summary>Whether the interval reaches over the limit, by more than the floor.</summary>
    public bool CouldBeOver
    {
        get
        {
            if (Interval is not var (low, high))
            {
                return false;
            }

            var worst = Pair.IsLowerBetter ? high : low;
            return new Change(Pair.Metric, 100, 100 + worst).WorsePercent > Pair.Limit.Percent
                && Pair.UnderFloor(Change.Before, Change.Before * (1 + (worst / 100)), HasSpread) is null;
        }
    }

    /// <summary>
    /// The outcome of a gross change. Where wild runs hid that from the method's figure, the middle runs show it.
    /// </summary>
    public ComparisonOutcome AsGross()
    {
        if (Change.WorsePercent > Pair.Limit.Percent)
        {
            return this with { IsGross = true };
        }

        var ofMedians = new Change(Pair.Metric, Pair.Baseline.Runs.Median(), Pair.Current.Runs.Median());
        var change = ofMedians.WorsePercent > Pair.Limit.Percent ? ofMedians : Pair.PooledChange();
        return this with { IsGross = true, Change = change, Interval = null, PValue = null };
    }

    public ComparisonRow ToRow(bool advisory)
    {
        var (verdict, why, sequel) = Decide();
        var sign = Pair.IsLowerBetter ? 1 : -1;
        return new ComparisonRow(
            Pair.Series,
            verdict,
            $"{Change}, {why} ({Basis}). {sequel}".TrimEnd(),
            Pair.Metric.Name,
            Pair.Metric.Unit,
            Change.Before,
            Change.After,
            Finite(Change.Percent),
            Finite(Interval?.Low),
            Finite(Interval?.High),
            PValue,
            advisory,
            sign * Pair.Limit.Percent,
            sign * ReachPercent
        )
        {
            IsWorthRepeating = CanRepeat && IsWorthRepeating(verdict),
        };
    }

    private static double? Finite(double? percent) =>
        percent is { } value ? Math.Clamp(value, -float.MaxValue, float.MaxValue) : null;

    private (ComparisonVerdict Verdict, string Why, string? Sequel) Decide()
    {
        var limit = $"the {NumberFormat.Percent(Pair.Limit.Percent)} limit";
        if (IsGross)
        {
            return (ComparisonVerdict.Regressed, $"a gross change, over {limit}", null);
        }

        if (Change.WorsePercent > Pair.Limit.Percent)
        {
            return DecideOver($"over {limit}");
        }

        if (IsUnfinished)
        {
            return (ComparisonVerdict.Inconclusive, "but noise could hide a regression", Advice?.Invoke());
        }

        if (Change.WorsePercent >= Tolerance.WatchPercent && Evidence != Evidence.None)
        {
            return (ComparisonVerdict.Watch, $"within {limit}", null);
        }

        return Change.WorsePercent <= -Tolerance.WatchPercent && IsShownBetter
            ? (ComparisonVerdict.Improved, "better than the baseline", null)
            : (ComparisonVerdict.Unchanged, $"within {limit}", Note);
    }

    private (ComparisonVerdict Verdict, string Why, string? Sequel) DecideOver(string over)
    {
        if (Evidence == Evidence.None)
        {
            return (ComparisonVerdict.Unchanged, $"{over}, but within the noise", Note);
        }

        if (Pair.UnderFloor(Change.Before, Change.After, HasSpread) is { } small)
        {
            return (ComparisonVerdict.Watch, $"{over}, but {small}", null);
        }

        if (CanRepeat && Pair.IsSpeed && Pair.Disturbance is { } disturbance)
        {
            const string Calm = "A calm runner would settle it.";
            return (ComparisonVerdict.Inconclusive, $"{over}, but {disturbance.Description}", Calm);
        }

        if (Evidence == Evidence.Suspect)
        {
            return (ComparisonVerdict.Inconclusive, $"{over}, but noise could explain it", Advice?.Invoke());
        }

        if (Pair.IsSpeed && Pair.BaselineMayBeLucky)
        {
            const string Pin = "Pin the level that is right, with Add-PerfHistory -Pin or -Mode Dump.";
            return (ComparisonVerdict.Inconclusive, $"{over}, but the history's one good run may have been lucky", Pin);
        }

        return (ComparisonVerdict.Regressed, over, null);
    }

    // A failure must be one that would repeat. A gross one seldom needs a second run to show that.
    private bool IsWorthRepeating(ComparisonVerdict verdict) =>
        verdict switch
        {
            // A runner that has been busy for several runs is unlikely to be calm for the next.
            _ when Pair is { Disturbance: not null, Current.Figures.Count: >= MetricSamples.EnoughRuns } => false,
            ComparisonVerdict.Inconclusive => !(Pair.BaselineMayBeLucky && Evidence == Evidence.Sure),
            ComparisonVerdict.Watch => CouldBeOver,
            ComparisonVerdict.Regressed when IsGross => MayBeFluke(),
            ComparisonVerdict.Regressed => Pair.Current.Figures.Count == 1,
            _ => false,
        };

    private bool MayBeFluke()
    {
        if (Pair.Disturbance is not null || WasRunnerSlower)
        {
            return !GrossChange.IsOver(Pair, Change, GrossChange.TailFactor);
        }

        // A few bad seconds move a tail a long way, and leave the median where it was.
        if (Pair is { IsTail: true, Current.Figures.Count: 1 })
        {
            return !GrossChange.IsOver(Pair, Change, GrossChange.TailFactor);
        }

        var isOneHandful = Pair.Current is { Figures.Count: 1, Count: < Handful };
        return isOneHandful && !GrossChange.IsOver(Pair, Change, FlukeFactor);
    }
}
