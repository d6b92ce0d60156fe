using MathNet.Numerics.Statistics;

namespace PerfOps.Statistics;

/// <summary>A sample's size, mean and unbiased variance.</summary>
internal readonly record struct Moments(double Count, double Mean, double Variance)
{
    public static Moments Of(IReadOnlyList<double> values) => new(values.Count, values.Mean(), values.Variance());

    public static Moments Of(IReadOnlyList<(double Value, long Count)> values)
    {
        var count = values.Sum(item => item.Count);
        var mean = values.Sum(item => item.Value * item.Count) / count;
        return new(count, mean, values.Sum(item => Math.Pow(item.Value - mean, 2) * item.Count) / (count - 1));
    }
}
