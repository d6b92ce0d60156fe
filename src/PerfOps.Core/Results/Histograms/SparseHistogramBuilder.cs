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

    public Distribution? Build() => Count == 0 ? null : Distribution.From(min, max, sum, counts);
}
