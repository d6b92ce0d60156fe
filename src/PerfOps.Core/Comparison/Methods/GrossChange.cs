using MathNet.Numerics.Statistics;

namespace PerfOps.Comparison.Methods;

/// <summary>Recognises a slowdown so large that no method, floor or busy runner may excuse it.</summary>
internal static class GrossChange
{
    /// <summary>
    /// Gross with no statistics. It is short of 2, so that a doubling counts when it is measured a little low.
    /// </summary>
    public const double Factor = 1.9;

    /// <summary>Gross when it also stands far out from the noise.</summary>
    public const double SureFactor = 1.5;

    /// <summary>Gross in a tail alone, which a busy runner easily doubles.</summary>
    public const double TailFactor = 10;

    private const int MinSlowSamples = 5;

    // Any machine holds up a request for some milliseconds now and then, which is tenfold on a quick service.
    private const double MaxHiccupMilliseconds = 50;

    // Requests that queue while a busy runner holds up their server can wait this long.
    private const double MaxContentionMilliseconds = 500;

    /// <summary>Whether the change is gross by its size alone.</summary>
    public static bool IsIn(MetricPair pair)
    {
        if (!pair.IsSpeed || !pair.HasBothSides || pair.Baseline.Runs.Median() is not (> 0 and var before))
        {
            return false;
        }

        var grossRuns = pair.Current.Figures.Count(run =>
            IsOver(pair, new Change(pair.Metric, before, run.Value), Factor) && IsBorneOut(pair, run)
        );
        return 3 * grossRuns >= 2 * pair.Current.Figures.Count || HasGrossTail(pair);
    }

    /// <summary>
    /// Whether a slowdown is at least so many times as bad, and over the user's limit, which may be wider still.
    /// </summary>
    public static bool IsOver(MetricPair pair, Change change, double factor) =>
        pair.IsSpeed
        && change.Before > 0
        && pair.WorseFactor(change.Before, change.After) >= factor
        && change.WorsePercent > pair.Limit.Percent
        && !pair.IsUnderOverhead(change.Before, change.After);

    /// <summary>Whether a tail of too few samples to judge is so much worse that it must not pass unremarked.</summary>
    public static bool IsStrikingTail(MetricPair pair, Change change) =>
        IsOver(pair, change, TailFactor) && change.After - change.Before > MaxHiccupMilliseconds;

    // One odd request can move a figure a long way: a tail, a median between two humps, or a rate of very few requests.
    private static bool IsBorneOut(MetricPair pair, RunValue run)
    {
        // All of one run's few requests may have met a busy moment, so on a disturbed runner the runs speak together.
        var current = pair.Disturbance is null ? run.Samples : pair.Current.Samples;
        if (current is { } samples && pair.Baseline.Samples is { } baseline)
        {
            var margin = Math.Min(1 / Math.Sqrt(samples.Count), 0.5 - (0.5 / samples.Count));

            // A slower target delays every request, whereas a busy runner spares those of its calm moments.
            var calmShare = 1 - ((pair.Disturbance?.Percent ?? 0) / 100);
            var rank = calmShare * (0.5 - margin);
            var goodSideOfMedian = 100 * (pair.IsLowerBetter ? rank : 1 - rank);
            var before = baseline.Percentile(goodSideOfMedian) * pair.Baseline.Scale;
            var after = samples.Percentile(goodSideOfMedian) * pair.Current.Scale;
            var ofMedians = pair.WorseFactor(
                baseline.Percentile(50) * pair.Baseline.Scale,
                samples.Percentile(50) * pair.Current.Scale
            );
            return pair.WorseFactor(before, after) >= SureFactor && (!pair.IsTail || ofMedians >= Factor);
        }

        if (run is { Samples: null, Count: { } count } && pair.Baseline is { Samples: null, Count: { } baselineCount })
        {
            var oneRequest = 1 + (1.0 / Math.Max(1, count));
            var oneBaselineRequest = 1 + ((double)pair.Baseline.Figures.Count / Math.Max(1, baselineCount));
            return pair.WorseFactor(pair.Baseline.Runs.Median(), run.Value) / oneRequest / oneBaselineRequest
                >= SureFactor;
        }

        return true;
    }

    // Several requests must be that slow, against the slow end of where the baseline's percentile could lie.
    private static bool HasGrossTail(MetricPair pair)
    {
        if (
            pair
            is not
            {
                IsLowerBetter: true,
                Metric.Percentile: > 50 and var percent,
                Baseline: { Samples: { } baseline, Pooled: { } before },
                Current: { Samples: { Count: >= MinSlowSamples } samples, Pooled: { } after },
            }
        )
        {
            return false;
        }

        if (pair.Disturbance is not null && after - before < MaxContentionMilliseconds)
        {
            return false;
        }

        var margin = 2 * Math.Sqrt(percent * (100 - percent) / baseline.Count);
        var slowEnd = baseline.Percentile(Math.Min(100, percent + margin)) * pair.Baseline.Scale;
        var rankOfSlowOnes = 100.0 * (samples.Count - MinSlowSamples + 0.5) / samples.Count;
        var slowOnes = samples.Percentile(Math.Min(percent, rankOfSlowOnes)) * pair.Current.Scale;
        return slowOnes >= TailFactor * slowEnd && IsOver(pair, new Change(pair.Metric, before, after), TailFactor);
    }
}
