using System.Text.Json.Serialization;

namespace PerfOps.Results;

/// <summary>The samples that fell into one histogram bucket, whose middle is <paramref name="Value"/>.</summary>
internal readonly record struct Bucket(long Value, long Count);

/// <summary>An immutable histogram of at least one sample, in nanoseconds or bytes.</summary>
/// <param name="Buckets">The occupied buckets, in rising order.</param>
internal sealed record Distribution(
    long Min,
    long Max,
    double Sum,
    [property: JsonConverter(typeof(BucketListConverter))] IReadOnlyList<Bucket> Buckets)
{
    [JsonIgnore]
    public long Count { get; } = Buckets.Sum(bucket => bucket.Count);

    [JsonIgnore]
    public double Mean => Math.Clamp(Sum / Count, Min, Max);

    /// <summary>The nearest-rank percentile. The outermost buckets answer with the true minimum and maximum.</summary>
    public long Percentile(double percent)
    {
        // In binary floating point, 99.9% of 1,000 is a hair over 999 and would round up to the wrong rank.
        var rank = (long)Math.Ceiling((decimal)percent * Count / 100);
        if (rank <= 1)
        {
            return Min;
        }

        long seen = 0;
        for (var index = 0; index < Buckets.Count - 1; index++)
        {
            seen += Buckets[index].Count;
            if (seen >= rank)
            {
                return index == 0 ? Min : Math.Clamp(Buckets[index].Value, Min, Max);
            }
        }

        return Max;
    }

    /// <summary>The histogram of the pooled samples, or null when there are none.</summary>
    public static Distribution? Merge(IEnumerable<Distribution?> distributions)
    {
        var parts = distributions.OfType<Distribution>().ToList();
        if (parts.Count <= 1)
        {
            return parts.FirstOrDefault();
        }

        var counts = new Dictionary<long, long>();
        foreach (var bucket in parts.SelectMany(part => part.Buckets))
        {
            counts[bucket.Value] = counts.GetValueOrDefault(bucket.Value) + bucket.Count;
        }

        return new Distribution(
            parts.Min(part => part.Min),
            parts.Max(part => part.Max),
            parts.Sum(part => part.Sum),
            [.. counts.OrderBy(pair => pair.Key).Select(pair => new Bucket(pair.Key, pair.Value))]);
    }
}
