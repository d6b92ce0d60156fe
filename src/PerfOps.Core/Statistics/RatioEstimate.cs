using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace PerfOps.Statistics;

/// <summary>How many times larger one side's runs are than the other's, with a 95% interval.</summary>
/// <param name="Baseline">The geometric mean of the baseline's runs.</param>
/// <param name="PValue">Two-sided.</param>
internal sealed record RatioEstimate(double Baseline, double Current, double Low, double High, double PValue)
{
    /// <summary>The number of runs from which a side's spread can be estimated.</summary>
    public const int EnoughRuns = 3;

    /// <summary>
    /// Welch's test on the logarithms of one positive figure per run. With too few current runs to show a spread of
    /// their own, they are taken to vary as the baseline's do.
    /// </summary>
    public static RatioEstimate Of(IReadOnlyList<double> baseline, IReadOnlyList<double> current)
    {
        var before = baseline.Select(value => Math.Log(value)).ToArray();
        var after = current.Select(value => Math.Log(value)).ToArray();
        var hasOwnSpread = after.Length >= EnoughRuns;
        var beforeShare = before.Variance() / before.Length;
        var afterShare = (hasOwnSpread ? after : before).Variance() / after.Length;
        var difference = after.Mean() - before.Mean();
        var standardError = Math.Sqrt(beforeShare + afterShare);

        var margin = 0.0;
        var pValue = Math.Abs(difference) < 1e-12 ? 1.0 : 0.0;
        if (standardError > 1e-12)
        {
            var freedom = hasOwnSpread
                ? Math.Pow(standardError, 4)
                    / (
                        (beforeShare * beforeShare / (before.Length - 1))
                        + (afterShare * afterShare / (after.Length - 1))
                    )
                : before.Length - 1;
            margin = StudentT.InvCDF(0, 1, freedom, 0.975) * standardError;
            pValue = 2 * StudentT.CDF(0, 1, freedom, -Math.Abs(difference) / standardError);
        }

        return new RatioEstimate(
            Math.Exp(before.Mean()),
            Math.Exp(after.Mean()),
            Math.Exp(difference - margin),
            Math.Exp(difference + margin),
            pValue
        );
    }
}
