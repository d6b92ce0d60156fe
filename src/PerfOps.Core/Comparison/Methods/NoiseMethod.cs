using PerfOps.Results;
using PerfOps.Statistics;
using static PerfOps.Comparison.Methods.RuleConstants;

namespace PerfOps.Comparison.Methods;

/// <summary>
/// The default way to estimate a change: a t-test on the runs of the two sides. The p-values are corrected over all the
/// pairs of the comparison, and over the looks that a gate may take.
/// </summary>
internal static class NoiseMethod
{
    /// <summary>The estimates of the pairs that hold samples, or else enough runs to show their noise.</summary>
    /// <param name="looks">How often the same question may be asked, of ever more runs.</param>
    public static Dictionary<MetricPair, Estimate> Estimates(IReadOnlyList<MetricPair> pairs, int looks)
    {
        // The slowest of a handful of requests is mostly chance, so the median speaks for such a series.
        var withMedian = pairs.Where(pair => pair.Metric.Name == "p50").Select(pair => pair.Series).ToHashSet();
        var byIsTested = pairs
            .Where(CanEstimate)
            .ToLookup(pair => !(pair.IsThinTail && withMedian.Contains(pair.Series)), pair => new RunScatter(pair));

        var tested = byIsTested[true].ToList();
        var worse = BenjaminiHochberg.Adjust([.. tested.Select(runs => runs.Test.RisePValue)]);
        var better = BenjaminiHochberg.Adjust([.. tested.Select(runs => runs.Test.FallPValue)]);
        return tested
            .Select((runs, index) => Tested(runs, worse[index], better[index], looks, tested.Count))
            .Concat(byIsTested[false].Select(OfThinTail))
            .ToDictionary(estimate => estimate.Runs!.Pair);
    }

    private static bool CanEstimate(MetricPair pair) =>
        pair is { HasBothSides: true, Limit.IsExact: false }
        && (pair.Baseline.Count is not null || pair.Baseline.Figures.Count >= EnoughRuns)
        && pair.Baseline.Runs.Concat(pair.Current.Runs).All(value => value > 0);

    private static Estimate Measured(RunScatter runs, Evidence evidence)
    {
        // The interval holds both the change as it was measured and what remains of it at the baseline's speed.
        var pair = runs.Pair;
        var margin = runs.Test.Margin(IntervalRisk);
        double[] logChanges = [Math.Log(runs.Change.After), Math.Log(runs.NetChange.After)];
        double Percent(double logAfter) => 100 * ((Math.Exp(logAfter) / runs.Change.Before) - 1);

        var basis = ChangeBasis.Runs(pair.Current.Figures.Count, runs.BaselineRuns, pair.Level?.FirstRuns);
        var runner = runs.WasRunnerSlower || runs.WasRunnerFaster ? ChangeBasis.Runner(runs.RunnerEffect) : "";
        return new Estimate(runs.Change, basis + runner, evidence, pair.HasSpread)
        {
            Runs = runs,
            Interval = (Percent(logChanges.Min() - margin), Percent(logChanges.Max() + margin)),
        };
    }

    private static Estimate OfThinTail(RunScatter runs) =>
        Measured(runs, GrossChange.IsStrikingTail(runs.Pair, runs.Change) ? Evidence.Suspect : Evidence.None) with
        {
            Advice = () => ChangeAdvice.MoreSamples,
        };

    private static Estimate Tested(RunScatter runs, double worse, double better, int looks, int tests)
    {
        var evidence =
            worse * looks < SureRisk ? Evidence.Sure
            : worse < SuspectRisk ? Evidence.Suspect
            : better < SureRisk ? Evidence.Better
            : Evidence.None;
        var riskOfOne = SureRisk / looks / tests;
        return Measured(runs, evidence) with
        {
            PValue = runs.Change.WorsePercent >= 0 ? worse : better,
            ReachPercent = Reach(runs.Pair, runs.Test, riskOfOne),
            ReachAtSameSpeed = Reach(
                runs.Pair,
                runs.TestWith(runs.BaselineRuns, runs.Pair.Current.Figures.Count, atSameSpeed: true),
                riskOfOne
            ),
            Advice = () => Advise(runs, riskOfOne),
            RunsToSeeLimit = () => RunsToSeeLimit(runs, riskOfOne),
        };
    }

    // The smallest measured change that would fail, if this pair were the only one to change.
    private static double Reach(MetricPair pair, Welch test, double risk, bool mayBeThin = true)
    {
        var factor = Math.Max(Math.Exp(test.Margin(risk)), mayBeThin && pair.IsThin ? LargeFactor : 1);
        if (pair is { IsSpeed: true, IsTail: false })
        {
            factor = Math.Min(factor, GrossFactor);
        }

        var percent = 100 * (pair.IsLowerBetter ? factor - 1 : 1 - (1 / factor));
        return Math.Max(pair.Limit.Percent, Math.Min(Math.Round(percent), float.MaxValue));
    }

    // A gate can add runs of the current side by itself, so a few of those are preferred to a new baseline.
    private static (int OfCurrent, int OfBaseline)? RunsToSeeLimit(RunScatter runs, double risk)
    {
        const int FewRuns = 30;
        var pair = runs.Pair;
        var (current, baseline) = (pair.Current.Figures.Count, runs.BaselineRuns);
        bool Sees((int Current, int Baseline) all) =>
            Reach(pair, runs.TestWith(all.Baseline, all.Current), risk, all.Baseline < EnoughRuns || pair.IsThinTail)
            <= pair.Limit.Percent;

        var ofOneSide = Enumerable.Range(current + 1, FewRuns).Select(count => (Current: count, Baseline: baseline));
        var ofBoth = Enumerable
            .Range(EnoughRuns, FewRuns)
            .Select(each => (Current: Math.Max(each, current), Baseline: Math.Max(each, baseline)));
        return ofOneSide
            .Concat(ofBoth)
            .Where(Sees)
            .Select(all => ((int, int)?)(all.Current - current, all.Baseline - baseline))
            .FirstOrDefault();
    }

    // A change over the limit is settled when it is sure, and any other when its interval is narrow enough to pass.
    private static string Advise(RunScatter runs, double risk)
    {
        const int MaxRuns = 200;
        var pair = runs.Pair;
        var currentRuns = pair.Current.Figures.Count;
        bool IsSettled(Welch test) =>
            pair.IsOverLimit(runs.Change)
                ? test.RisePValue < risk
                : runs.WorstNetChange(test).WorsePercent <= HiddenLimits * pair.Limit.Percent;

        for (var each = Math.Max(EnoughRuns, Math.Min(runs.BaselineRuns, currentRuns) + 1); each <= MaxRuns; each++)
        {
            if (IsSettled(runs.TestWith(Math.Max(each, runs.BaselineRuns), Math.Max(each, currentRuns))))
            {
                return ChangeAdvice.MoreRuns(each - currentRuns, each - runs.BaselineRuns);
            }
        }

        return ChangeAdvice.NoNumberOfRuns(MaxRuns);
    }
}
