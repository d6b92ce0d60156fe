using MathNet.Numerics.Distributions;

namespace PerfOps.Statistics;

/// <summary>How many times larger one side's runs are than the other's: Welch's test on their logarithms.</summary>
internal sealed class RatioEstimate
{
    /// <summary>The number of runs from which a side's spread can be estimated.</summary>
    public const int EnoughRuns = 3;

    /// <summary>The chance that the truth lies beyond one end of the interval, which so covers 90%.</summary>
    public const double Risk = 0.05;

    public const int MostRuns = 200;

    private readonly Moments before;
    private readonly Moments after;
    private readonly Welch test;

    /// <param name="baseline">One positive figure for each run, of at least <see cref="EnoughRuns"/>.</param>
    /// <param name="current">With fewer runs than that, they are taken to vary as the baseline's do.</param>
    public RatioEstimate(IReadOnlyList<double> baseline, IReadOnlyList<double> current)
    {
        before = Moments.Of([.. baseline.Select(value => Math.Log(value))]);
        after = Moments.Of([.. current.Select(value => Math.Log(value))]);
        var hasOwnSpread = current.Count >= EnoughRuns;
        after = hasOwnSpread ? after : after with { Variance = before.Variance };
        test = hasOwnSpread ? Welch.Of(before, after) : Welch.BySpreadOf(before, after.Mean, current.Count);

        // One wild run widens the spread until Welch's test sees nothing. If even the mildest run would stand out
        // alone, the others must not excuse it.
        RisePValue = Math.Min(test.RisePValue, Welch.BySpreadOf(before, Math.Log(current.Min()), 1).RisePValue);
        FallPValue = Math.Min(test.FallPValue, Welch.BySpreadOf(before, Math.Log(current.Max()), 1).FallPValue);
    }

    /// <summary>The geometric mean of the baseline's runs.</summary>
    public double Baseline => Math.Exp(before.Mean);

    public double Current => Math.Exp(after.Mean);

    public double Low => Math.Exp(test.Difference - test.Margin(Risk));

    public double High => Math.Exp(test.Difference + test.Margin(Risk));

    public double RisePValue { get; }

    public double FallPValue { get; }

    /// <summary>
    /// How many runs a side would tell the ratio apart from another, if means and spreads stayed as they are. Null
    /// when that is more than <see cref="MostRuns"/>.
    /// </summary>
    public int? RunsToTellFrom(double ratio, double risk)
    {
        var distance = Math.Abs(test.Difference - Math.Log(ratio));
        for (var runs = (int)Math.Max(EnoughRuns, Math.Min(before.Count, after.Count) + 1); runs <= MostRuns; runs++)
        {
            var more = Welch.Of(
                before with
                {
                    Count = Math.Max(runs, before.Count),
                },
                after with
                {
                    Count = Math.Max(runs, after.Count),
                }
            );
            if (more.StandardError == 0 || StudentT.CDF(0, 1, more.Freedom, -distance / more.StandardError) < risk)
            {
                return runs;
            }
        }

        return null;
    }
}
