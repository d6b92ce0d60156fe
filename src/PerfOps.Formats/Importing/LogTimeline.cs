using PerfOps.Results;

namespace PerfOps.Formats.Importing;

/// <summary>A log's requests by slice of time. The slices double in width whenever there would be too many.</summary>
internal sealed class LogTimeline
{
    private const int MaxSlices = 300;

    // Two significant digits are finer than any chart, and keep the result small.
    private const long CoarseBits = ~((1L << 45) - 1);

    private Dictionary<long, Slice> slices = [];
    private (long Index, Slice? Slice) latest;
    private double? origin;
    private double width = 1000;
    private double first = double.MaxValue;
    private double last;

    public void Add(double endedAt, double milliseconds, bool succeeded)
    {
        origin ??= endedAt - milliseconds;
        first = Math.Min(first, endedAt - milliseconds);
        last = Math.Max(last, endedAt);
        while ((last - first) / width > MaxSlices - 2)
        {
            Widen();
        }

        At(endedAt - milliseconds).Started++;
        var slice = At(endedAt);
        if (succeeded)
        {
            slice.Latency.Add(
                BitConverter.Int64BitsToDouble(
                    (BitConverter.DoubleToInt64Bits(milliseconds * 1e6) + (1L << 44)) & CoarseBits
                )
            );
        }
        else
        {
            slice.Failed++;
        }
    }

    public void WriteTo(RunDraft run)
    {
        if (origin is null || last <= first)
        {
            return;
        }

        run.StartedAt = DateTimeOffset.UnixEpoch.AddMilliseconds(first);
        run.Seconds = (last - first) / 1000;
        var lowest = slices.Keys.Min();
        var highest = slices.Keys.Max();
        run.Timeline =
        [
            .. from index in Enumerable.Range(0, (int)(highest - lowest) + 1)
            let slice = slices.GetValueOrDefault(lowest + index) ?? new Slice()
            select new TimeSlice(
                index * width / 1000,
                width / 1000,
                slice.Started,
                slice.Latency.Count,
                slice.Failed,
                0,
                Latency: slice.Latency.Build()
            ),
        ];
    }

    private Slice At(double time)
    {
        var index = (long)Math.Floor((time - origin!.Value) / width);
        if (latest.Slice is null || latest.Index != index)
        {
            if (!slices.TryGetValue(index, out var slice))
            {
                slice = new Slice();
                slices[index] = slice;
            }

            latest = (index, slice);
        }

        return latest.Slice!;
    }

    private void Widen()
    {
        width = width * 2;
        latest = default;
        slices = slices
            .GroupBy(pair => pair.Key >> 1, pair => pair.Value)
            .ToDictionary(pair => pair.Key, pair => pair.Aggregate((one, other) => one.Absorb(other)));
    }

    private sealed class Slice
    {
        public long Started { get; set; }

        public long Failed { get; set; }

        public SparseHistogramBuilder Latency { get; } = new();

        public Slice Absorb(Slice other)
        {
            Started = Started + other.Started;
            Failed = Failed + other.Failed;
            foreach (var bucket in other.Latency.Build()?.Buckets ?? [])
            {
                Latency.Add(bucket.Value, bucket.Count);
            }

            return this;
        }
    }
}
