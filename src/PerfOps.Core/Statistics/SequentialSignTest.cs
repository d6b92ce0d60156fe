using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace PerfOps.Statistics;

/// <summary>
/// What a growing sample says about its median, in a form that may be looked at after every new value. It is a sign
/// test whose evidence is a martingale, so by Ville's inequality the chance of ever being misled stays within the risk.
/// It assumes nothing about the distribution, and a few wild values cannot sway it.
/// </summary>
internal sealed class SequentialSignTest
{
    private readonly List<double> sorted = [];

    public int Count => sorted.Count;

    public double Median => SortedArrayStatistics.Median([.. sorted]);

    /// <summary>
    /// The likelihood of so many successes if their chance is anywhere above a half, against exactly a half.
    /// </summary>
    public static double Evidence(int successes, int trials)
    {
        var a = successes + 1.0;
        var b = trials - successes + 1.0;
        var mass = SpecialFunctions.BetaRegularized(b, a, 0.5);
        return mass == 0 ? 0 : Math.Exp(((trials + 1) * Math.Log(2)) + SpecialFunctions.BetaLn(a, b) + Math.Log(mass));
    }

    public void Add(double value)
    {
        var place = sorted.BinarySearch(value);
        sorted.Insert(place < 0 ? ~place : place, value);
    }

    /// <summary>Null while the values are too few to bound the median.</summary>
    /// <param name="risk">The chance that the median ever lies beyond one given end.</param>
    public (double Low, double High)? Interval(double risk)
    {
        var needed = Enumerable
            .Range(Count / 2, Count - (Count / 2) + 1)
            .FirstOrDefault(successes => Evidence(successes, Count) >= 1 / risk);
        return needed == 0 ? null : (sorted[Count - needed], sorted[needed - 1]);
    }

    /// <summary>Against the median being zero or less.</summary>
    public double PositivePValue() => Math.Min(1, 1 / Evidence(sorted.Count(value => value > 0), Count));
}
