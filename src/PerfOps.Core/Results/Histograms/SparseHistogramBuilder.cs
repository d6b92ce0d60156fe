using System.Runtime.InteropServices;

namespace PerfOps.Results;

/// <summary>
/// Records finite values of any size and sign, which <see cref="DistributionBuilder"/> cannot. Not thread-safe.
/// </summary>
internal sealed class SparseHistogramBuilder
{
    private readonly Dictionary<double, long> counts = [];
    private double min = double.MaxValue;
    private double max = double.MinValue;
    private double sum;

    public long Count { get; private set; }

    /// <summary>What its memory grows with.</summary>
    public int BucketCount => counts.Count;

    public static Distribution? Of(IEnumerable<double> values)
    {
        var builder = new SparseHistogramBuilder();
        foreach (var value in values)
        {
            builder.Add(value);
        }

        return builder.Build();
    }

    public void Add(double value, long times = 1)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(counts, BucketLayout.Round(value), out _) += times;
        min = Math.Min(min, value);
        max = Math.Max(max, value);
        sum = Math.Clamp(sum + (value * times), double.MinValue, double.MaxValue);
        Count += times;
    }

    public void Add(SparseHistogramBuilder other)
    {
        foreach (var (value, times) in other.counts)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(counts, value, out _) += times;
        }

        min = Math.Min(min, other.min);
        max = Math.Max(max, other.max);
        sum = Math.Clamp(sum + other.sum, double.MinValue, double.MaxValue);
        Count += other.Count;
    }

    public Distribution? Build() => Count == 0 ? null : Distribution.From(min, max, sum, counts);
}
