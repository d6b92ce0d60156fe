using System.Text.Json.Serialization;

namespace PerfOps.Results;

/// <summary>An immutable histogram of at least one sample, in nanoseconds, bytes or a unit of its own.</summary>
/// <param name="Buckets">The occupied buckets, in rising order.</param>
internal sealed record Distribution(
    double Min,
    double Max,
    double Sum,
    [property: JsonConverter(typeof(BucketListConverter))] IReadOnlyList<Bucket> Buckets
)
{
    [JsonIgnore]
    public long Count { get; } = Buckets.Sum(bucket => bucket.Count);

    [JsonIgnore]
    public double Mean => Math.Clamp(Sum / Count, Min, Max);

    /// <summary>The sample standard deviation; null for a single sample, which shows no spread.</summary>
    public double? StandardDeviation()
    {
        // The exact mean lies beside the buckets' rounded values, and would give equal samples a spread.
        var centre = Buckets.Sum(bucket => bucket.Value * ((double)bucket.Count / Count));
        var squares = Buckets.Sum(bucket => Math.Pow(bucket.Value - centre, 2) * bucket.Count);
        return Count < 2 ? null : Math.Sqrt(squares / (Count - 1));
    }

    /// <summary>The nearest-rank percentile. The outermost buckets answer with the true minimum and maximum.</summary>
    public double Percentile(double percent)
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

    /// <summary>The percentile as k6 has it, which lies between the two samples on either side of its rank.</summary>
    public double InterpolatedPercentile(double percent)
    {
        double At(double place) => Percentile(100 * (place + 0.5) / Count);

        var place = percent / 100 * (Count - 1);
        var below = At(Math.Floor(place));
        return below + ((At(Math.Ceiling(place)) - below) * (place - Math.Floor(place)));
    }

    /// <summary>The histogram of the pooled samples, or null when there are none.</summary>
    public static Distribution? Merge(IEnumerable<Distribution?> distributions)
    {
        var parts = distributions.OfType<Distribution>().ToList();
        if (parts.Count <= 1)
        {
            return parts.FirstOrDefault();
        }

        var counts = new Dictionary<double, long>();
        foreach (var bucket in parts.SelectMany(part => part.Buckets))
        {
            counts[bucket.Value] = counts.GetValueOrDefault(bucket.Value) + bucket.Count;
        }

        return From(parts.Min(part => part.Min), parts.Max(part => part.Max), parts.Sum(part => part.Sum), counts);
    }

    public static Distribution From(double min, double max, double sum, Dictionary<double, long> counts) =>
        new(min, max, sum, [.. counts.OrderBy(pair => pair.Key).Select(pair => new Bucket(pair.Key, pair.Value))]);
}
