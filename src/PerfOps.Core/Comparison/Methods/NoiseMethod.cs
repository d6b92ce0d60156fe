using PerfOps.Statistics;
using PerfOps.Text;

namespace PerfOps.Comparison.Methods;

/// <summary>
/// The default method: a change over the limit fails when it stands out from the noise, and warns when it may. The
/// p-values are corrected over all the pairs of the comparison, and over the looks that a gate may take.
/// </summary>
internal static class NoiseMethod
{
    /// <summary>The chance that unchanged code stands out anywhere in a comparison.</summary>
    public const double FailRisk = 0.02;

    private const double WarnRisk = 0.1;
    private const double GrossRisk = 0.01;

    // The chance that the truth lies beyond one end of the interval, which so covers 90%.
    private const double IntervalRisk = 0.05;

    private const double NoticeableRunnerEffect = 0.05;
    private const int MinSamples = 20;
    private const int MinBeyondTail = 2;
    private const int MaxRuns = 200;

    /// <summary>The outcomes of the pairs that hold samples, or else enough runs to show their noise.</summary>
    /// <param name="looks">How often the same question may be asked, of ever more runs.</param>
    public static Dictionary<MetricPair, ComparisonOutcome> Evaluate(IReadOnlyList<MetricPair> pairs, int looks)
    {
        var estimates = ChangeEstimate.Of(pairs.Where(CanJudge));
        var withMedian = pairs.Where(pair => pair.Metric.Name == "p50").Select(pair => pair.Series).ToHashSet();
        var byIsTested = estimates.ToLookup(one =>
            !(IsThinTail(one.Scatter.Pair) && withMedian.Contains(one.Scatter.Pair.Series))
        );
        var tested = byIsTested[true].ToList();
        var worse = BenjaminiHochberg.Adjust([.. tested.Select(one => one.Test.RisePValue)]);
        var better = BenjaminiHochberg.Adjust([.. tested.Select(one => one.Test.FallPValue)]);
        var outcomes = tested
            .Select((one, index) => Evaluate(one, worse[index], better[index], looks, tested.Count))
            .Concat(byIsTested[false].Select(EvaluateThinTail));
        return outcomes.ToDictionary(outcome => outcome.Pair);
    }

    private static bool CanJudge(MetricPair pair) =>
        pair is { HasBothSides: true, Limit.IsExact: false }
        && (pair.Baseline.Count is not null || pair.Baseline.Figures.Count >= MetricSamples.EnoughRuns)
        && pair.Baseline.Runs.Concat(pair.Current.Runs).All(value => value > 0);

    private static long? SmallerCount(MetricPair pair) => new[] { pair.Baseline.Count, pair.Current.Count }.Min();

    private static bool IsThinTail(MetricPair pair) =>
        pair.IsTail && SmallerCount(pair) * (100 - (pair.Metric.Percentile ?? 100)) / 100 < MinBeyondTail;

    // A few requests say little of their own noise, unless several runs of the baseline have shown it.
    private static bool IsThin(MetricPair pair) =>
        pair.IsSpeed
        && (
            IsThinTail(pair)
            || (SmallerCount(pair) < MinSamples && pair.Baseline.Figures.Count < MetricSamples.EnoughRuns)
        );

    private static ComparisonOutcome Start(ChangeEstimate estimate)
    {
        var pair = estimate.Scatter.Pair;
        var margin = estimate.Test.Margin(IntervalRisk);

        // The interval holds both the change as it was measured and what remains of it at the baseline's speed.
        double[] changes = [estimate.Test.Difference, estimate.Test.Difference + estimate.Scatter.RunnerEffect];
        var logChanges = changes.Select(worsening => pair.IsLowerBetter ? worsening : -worsening).ToList();
        var basis = $"{NumberFormat.Plural(pair.Current.Figures.Count, "run")} against {estimate.BaselineRuns}";
        return new ComparisonOutcome(
            pair,
            estimate.Scatter.Change,
            basis + DescribeRunner(estimate.Scatter.RunnerEffect)
        )
        {
            HasSpread = Math.Min(pair.Baseline.Figures.Count, pair.Current.Figures.Count) >= MetricSamples.EnoughRuns,
            Interval = (
                100 * (Math.Exp(logChanges.Min() - margin) - 1),
                100 * (Math.Exp(logChanges.Max() + margin) - 1)
            ),
            CanRepeat = true,
            WasRunnerSlower = estimate.Scatter.RunnerEffect > NoticeableRunnerEffect,
        };
    }

    private static string DescribeRunner(double effect)
    {
        if (Math.Abs(effect) < NoticeableRunnerEffect)
        {
            return "";
        }

        var percent = NumberFormat.Percent(Math.Round(100 * Math.Abs(Math.Exp(effect) - 1)));
        return effect > 0 ? $"; a slower runner added about {percent}" : $"; a faster runner took off about {percent}";
    }

    // The slowest of a handful of requests is mostly chance, so the median speaks for the series.
    private static ComparisonOutcome EvaluateThinTail(ChangeEstimate estimate)
    {
        var outcome = Start(estimate);
        var isStriking = GrossChange.IsStrikingTail(outcome.Pair, outcome.Change);
        return outcome with
        {
            Evidence = isStriking ? Evidence.Suspect : Evidence.None,
            IsShownBetter = false,
            Note = $"{Subject(outcome.Pair)} can show only a gross change in {outcome.Pair.Metric.Name}.",
            Advice = () => "A longer run, or more runs, would settle it.",
        };
    }

    private static ComparisonOutcome Evaluate(
        ChangeEstimate estimate,
        double worse,
        double better,
        int looks,
        int tests
    )
    {
        var outcome = Start(estimate);
        var pair = outcome.Pair;
        var net = estimate.Scatter.NetChange;
        var isNetOver = net.WorsePercent > pair.Limit.Percent;
        var standsOut =
            worse * looks < FailRisk
            && isNetOver
            && MostRunsAreOver(pair, outcome.Change.Before)
            && !IsFlip(estimate.Scatter);
        var isGross =
            standsOut
            && worse * looks < GrossRisk
            && pair.Disturbance is null
            && GrossChange.IsOver(pair, outcome.Change, GrossChange.SureFactor)
            && GrossChange.IsOver(pair, net, GrossChange.SureFactor);

        // The probe only estimates what a slower runner added, so it clears a change only by explaining all of it.
        var isPartlyExplained = outcome.WasRunnerSlower && !pair.IsTail && estimate.Test.RisePValue < IntervalRisk;
        var riskOfOne = FailRisk / looks / tests;
        var reach = Reach(estimate, riskOfOne);
        return outcome with
        {
            IsGross = isGross,
            Evidence =
                standsOut && !IsThin(pair) ? Evidence.Sure
                : worse < WarnRisk || isPartlyExplained ? Evidence.Suspect
                : Evidence.None,
            IsShownBetter = better < FailRisk,

            // A faster runner must not carry a regression under the limit.
            IsUnfinished =
                isNetOver && worse < FailRisk && pair.UnderFloor(net.Before, net.After, outcome.HasSpread) is null,
            PValue = outcome.Change.WorsePercent >= 0 ? worse : better,
            ReachPercent = reach,
            Note =
                reach > pair.Limit.Percent
                    ? $"{Subject(pair)} can show a change of {NumberFormat.Percent(reach)} or more."
                    : null,
            Advice = () => Advise(estimate, riskOfOne),
        };
    }

    // One or two slow runs among good ones must not raise the alarm.
    private static bool MostRunsAreOver(MetricPair pair, double before)
    {
        var over = pair.Current.Runs.Count(after =>
            new Change(pair.Metric, before, after).WorsePercent > pair.Limit.Percent
        );
        return 2 * over > pair.Current.Figures.Count;
    }

    // A percentile that lies between two humps jumps from one to the other by chance, far beyond its standard error.
    // The ranks just below it then stay where they were, whereas a real slowdown moves them too.
    private static bool IsFlip(RunScatter scatter)
    {
        var pair = scatter.Pair;
        if (
            pair
                is not
                {
                    IsLowerBetter: true,
                    Metric.Percentile: { } percent,
                    Baseline.Samples: { } before,
                    Current.Samples: { } after
                }
            || Math.Min(pair.Baseline.Figures.Count, pair.Current.Figures.Count) >= MetricSamples.EnoughRuns
        )
        {
            return false;
        }

        var count = Math.Min(before.Count, after.Count);
        var below = Math.Max(
            percent - (2 * Math.Sqrt(percent * (100 - percent) / count)),
            Math.Min(percent, 50.0 / count)
        );
        var factor = after.Percentile(below) * pair.Current.Scale / (before.Percentile(below) * pair.Baseline.Scale);
        return Math.Log(factor) < scatter.Worsening / 4;
    }

    // The smallest measured change that would fail, if this pair were the only one to change.
    private static double Reach(ChangeEstimate estimate, double risk)
    {
        var pair = estimate.Scatter.Pair;
        var factor = Math.Exp(estimate.Test.Margin(risk));
        if (IsThin(pair))
        {
            factor = Math.Max(Math.Exp(estimate.Test.Margin(risk * GrossRisk / FailRisk)), GrossChange.SureFactor);
        }

        if (pair is { IsSpeed: true, IsTail: false })
        {
            factor = Math.Min(factor, GrossChange.Factor);
        }

        var percent = 100 * (pair.IsLowerBetter ? factor - 1 : 1 - (1 / factor));
        return Math.Max(pair.Limit.Percent, Math.Min(Math.Round(percent), float.MaxValue));
    }

    private static string Subject(MetricPair pair) =>
        SmallerCount(pair) is { } count
            ? NumberFormat.Plural(count, pair.IsBenchmark || !pair.IsSpeed ? "sample" : "request")
            : "These runs";

    private static string Advise(ChangeEstimate estimate, double risk)
    {
        if (
            estimate.Scatter.RunnerEffect < -NoticeableRunnerEffect
            && estimate.Scatter.Change.WorsePercent <= estimate.Scatter.Pair.Limit.Percent
        )
        {
            return "A runner at the baseline's speed, or Invoke-PerfComparison, would settle it.";
        }

        var baselineRuns = estimate.BaselineRuns;
        var currentRuns = estimate.Scatter.Pair.Current.Figures.Count;
        for (
            var runs = Math.Max(MetricSamples.EnoughRuns, Math.Min(baselineRuns, currentRuns) + 1);
            runs <= MaxRuns;
            runs++
        )
        {
            if (estimate.TestWith(Math.Max(runs, baselineRuns), Math.Max(runs, currentRuns)).RisePValue < risk)
            {
                return MoreRuns(runs - currentRuns, runs - baselineRuns);
            }
        }

        return $"Even {MaxRuns} more runs may not settle it, so reduce the noise or use Invoke-PerfComparison.";
    }

    private static string MoreRuns(int ofCurrent, int ofBaseline)
    {
        var where =
            ofCurrent == ofBaseline ? " a side"
            : ofCurrent <= 0 ? " of the baseline"
            : ofBaseline > 0 ? $", and {ofBaseline} more of the baseline,"
            : "";
        return $"About {NumberFormat.Plural(ofCurrent > 0 ? ofCurrent : ofBaseline, "more run")}{where} would settle "
            + "it.";
    }
}
