using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace PerfOps.Results;

/// <summary>Stores buckets as one line of <c>step:count</c> pairs, each step counted from the index before.</summary>
internal sealed class BucketListConverter : JsonConverter<IReadOnlyList<Bucket>>
{
    // Far above any real count, and low enough that sums of counts cannot overflow.
    private const long MaxCount = 1L << 42;

    public override IReadOnlyList<Bucket> Read(
        ref Utf8JsonReader reader,
        Type typeToConvert,
        JsonSerializerOptions options
    )
    {
        var text = reader.GetString().AsSpan();
        var buckets = new List<Bucket>();
        long index = 0;
        foreach (var range in text.Split(' '))
        {
            var pair = text[range];
            var colon = pair.IndexOf(':');
            if (
                colon < 0
                || !int.TryParse(
                    pair[..colon],
                    NumberStyles.AllowLeadingSign,
                    CultureInfo.InvariantCulture,
                    out var step
                )
                || !long.TryParse(pair[(colon + 1)..], NumberStyles.None, CultureInfo.InvariantCulture, out var count)
                || count is 0 or > MaxCount
                || (step <= 0 && buckets.Count > 0)
                || Math.Abs(index + step) > BucketLayout.HighestIndex
            )
            {
                throw new JsonException("a histogram's buckets must be 'step:count' pairs");
            }

            index += step;
            buckets.Add(new Bucket(BucketLayout.ValueOf(index), count));
        }

        return buckets.ToArray();
    }

    public override void Write(Utf8JsonWriter writer, IReadOnlyList<Bucket> value, JsonSerializerOptions options)
    {
        var text = new StringBuilder();
        long previous = 0;
        foreach (var bucket in value)
        {
            text.Append(text.Length == 0 ? "" : " ");
            var index = BucketLayout.IndexOf(bucket.Value);
            text.Append(CultureInfo.InvariantCulture, $"{index - previous}:{bucket.Count}");
            previous = index;
        }

        writer.WriteStringValue(text.ToString());
    }
}
