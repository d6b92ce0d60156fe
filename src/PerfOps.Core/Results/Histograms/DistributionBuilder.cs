using HdrHistogram;

namespace PerfOps.Results;

/// <summary>Records samples in constant memory. Not thread-safe.</summary>
internal sealed class DistributionBuilder(int significantDigits = 3)
{
    // About 39 hours in nanoseconds. Larger samples share the top bucket; the true maximum is kept beside it.
    private const long HighestTracked = 1L << 47;

    private LongHistogram? histogram;
    private long min = long.MaxValue;
    private long max;
    private double sum;

    public long Count { get; private set; }

    public void Add(TimeSpan duration) => Add(duration.Ticks * TimeSpan.NanosecondsPerTick);

    public void Add(long value)
    {
        value = Math.Max(value, 0);
        histogram ??= new LongHistogram(1, HighestTracked, significantDigits);
        histogram.RecordValue(Math.Min(value, HighestTracked));
        min = Math.Min(min, value);
        max = Math.Max(max, value);
        sum += value;
        Count++;
    }

    public Distribution? Build()
    {
        if (histogram is null || Count == 0)
        {
            return null;
        }

        var buckets = new List<Bucket>();
        foreach (var step in histogram.RecordedValues())
        {
            var middle = histogram.MedianEquivalentValue(step.ValueIteratedTo);
            buckets.Add(new Bucket(BucketLayout.Round(middle), step.CountAtValueIteratedTo));
        }

        return new Distribution(min, max, sum, buckets.ToArray());
    }

    public void Reset()
    {
        histogram?.Reset();
        min = long.MaxValue;
        max = 0;
        sum = 0;
        Count = 0;
    }
}
