using PerfOps.Results;
using PerfOps.Text;
using static PerfOps.Comparison.Methods.RuleConstants;
using static PerfOps.Results.ChangeReason;
using static PerfOps.Results.ComparisonVerdict;

namespace PerfOps.Comparison.Methods;

/// <summary>
/// Stage 3 of a comparison: the verdict on an <see cref="Estimate"/>, as far as <see cref="Trust"/> allows.
/// Every method ends here.
/// </summary>
internal static class ComparisonRule
{
    /// <param name="isGross">Whether it is a <see cref="GrossChange"/>, which nothing excuses.</param>
    public static ComparisonRow Judge(MetricPair pair, Estimate estimate, bool isGross, bool advisory)
    {
        estimate = isGross ? ShowingGrossChange(pair, estimate) : estimate;
        var reading = new ChangeReading(estimate.Change, pair.Limit.Percent, estimate.Basis)
        {
            IsOfTypicalRun = !ReadsAsPooled(pair, estimate.Change),
        };
        var trust = new Trust(pair, estimate, reading);
        var (verdict, why) = isGross ? (Regressed, new Gross(reading)) : Decide(pair, estimate, trust, reading);
        var isOpen = IsWorthRepeating(pair, estimate, trust, why);
        var sign = pair.IsLowerBetter ? 1 : -1;

        // A thin tail is not tested, and among many tests one interval can lie beyond its limit by chance.
        var interval = why is WithinNoise && LiesBeyondLimit(pair, estimate) ? null : estimate.Interval;
        return new ComparisonRow(pair.Series, verdict, why, advisory)
        {
            Metric = pair.Metric.Name,
            Unit = pair.Metric.Unit,
            Baseline = estimate.Change.Before,
            Current = estimate.Change.After,
            ChangePercent = Finite(estimate.Change.Percent),
            LowPercent = Finite(interval?.Low),
            HighPercent = Finite(interval?.High),
            PValue = estimate.PValue,
            LimitPercent = sign * pair.Limit.Percent,
            ReachPercent = sign * estimate.ReachPercent,
            IsOfTypicalRun = reading.IsOfTypicalRun ? true : null,
            IsWorthRepeating = isOpen,
            BlindSpot = Sensitivity.FindBlindSpot(pair, estimate, verdict, why, isOpen),
        };
    }

    private static (ComparisonVerdict, Reason) Decide(
        MetricPair pair,
        Estimate estimate,
        Trust trust,
        ChangeReading reading
    )
    {
        var change = estimate.Change;
        var mayBeWorse = estimate.Evidence >= Evidence.Suspect;
        if (mayBeWorse && pair.IsOverLimit(change))
        {
            if (!trust.IsLarge && pair.FloorOver(change, estimate.HasSpread) is { } floor)
            {
                return (Watch, new UnderFloor(reading, floor));
            }

            return trust.DoubtOfFailure() is { } doubt ? (Inconclusive, doubt) : (Regressed, new OverLimit(reading));
        }

        if (trust.DoubtOfPass() is { } blindness)
        {
            return (Inconclusive, blindness);
        }

        if (mayBeWorse && change.WorsePercent >= NoticeablePercent)
        {
            return (Watch, new WorseWithinLimit(reading));
        }

        if (estimate.Evidence == Evidence.Better && change.WorsePercent <= -NoticeablePercent)
        {
            return (Improved, new Better(reading));
        }

        var reach = DescribeReach(pair, estimate);
        return (
            Unchanged,
            pair.IsOverLimit(change) ? new WithinNoise(reading, reach) : new WithinLimit(reading, reach)
        );
    }

    // Tables of series show the pooled figures, so any other figure needs a name of its own.
    private static bool ReadsAsPooled(MetricPair pair, Change change)
    {
        static bool ReadsAs(MetricSamples side, double figure) =>
            (side.Pooled is null && side.Figures.Count == 1)
            || NumberFormat.Number(side.Pooled) == NumberFormat.Number(figure);

        return pair.IsPaced || (ReadsAs(pair.Baseline, change.Before) && ReadsAs(pair.Current, change.After));
    }

    private static bool LiesBeyondLimit(MetricPair pair, Estimate estimate) =>
        estimate.Interval is var (low, high) && (pair.IsLowerBetter ? low : -high) > pair.Limit.Percent;

    // A failure must be one that would repeat, and an open case may be settled by another run.
    private static bool IsWorthRepeating(MetricPair pair, Estimate estimate, Trust trust, Reason why)
    {
        // A runner that has been busy for several runs is unlikely to be calm for the next.
        if (estimate.Runs is not { } runs || pair is { Disturbance: not null, Current.Figures.Count: >= EnoughRuns })
        {
            return false;
        }

        var isFirstRun = pair.Current.Figures.Count == 1;
        var mayBeOneBadMoment =
            pair.Disturbance is not null
            || runs.WasRunnerSlower
            || (isFirstRun && (pair.IsTail || pair.Current.Count < Handful));
        return why switch
        {
            Gross => mayBeOneBadMoment && !pair.IsWorseBy(estimate.Change, GrossTailFactor),
            OverLimit => trust.IsLarge ? mayBeOneBadMoment : isFirstRun,
            MayBeNoise or TooNoisy or RunnerDisturbed or GeneratorBehind or RunnerFaster or RunnerSlower => true,
            UnderFloor or WorseWithinLimit => trust.Matters(estimate.WorstChange),
            _ => false,
        };
    }

    // Where wild runs hid a gross change from the method's figure, the middle runs or the pooled ones show it.
    private static Estimate ShowingGrossChange(MetricPair pair, Estimate estimate)
    {
        if (pair.IsOverLimit(estimate.Change))
        {
            return estimate;
        }

        var change = pair.IsOverLimit(pair.MedianChange()) ? pair.MedianChange() : pair.PooledChange();
        return estimate with { Change = change, Interval = null, PValue = null };
    }

    // A pass says what it could not have seen.
    private static string? DescribeReach(MetricPair pair, Estimate estimate)
    {
        var noun = pair.IsBenchmark || !pair.IsSpeed ? "sample" : "request";
        if (estimate is { Evidence: Evidence.None, PValue: null })
        {
            return ChangeAdvice.OnlyGross(pair.SmallerCount, noun, pair.Metric.Name);
        }

        return estimate.ReachPercent is { } reach && reach > pair.Limit.Percent
            ? ChangeAdvice.Reach(pair.SmallerCount, noun, reach)
            : null;
    }

    private static double? Finite(double? percent) =>
        percent is { } value ? Math.Clamp(value, -float.MaxValue, float.MaxValue) : null;
}
