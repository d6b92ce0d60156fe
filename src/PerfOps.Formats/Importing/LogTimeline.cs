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

    /// <param name="milliseconds">Null when the log has no time for the request.</param>
    public void Add(double endedAt, double? milliseconds, bool succeeded)
    {
        var startedAt = endedAt - (milliseconds ?? 0);
        origin ??= startedAt;
        first = Math.Min(first, startedAt);
        last = Math.Max(last, endedAt);
        while ((last - first) / width > MaxSlices - 2)
        {
            Widen();
        }

        At(startedAt).Started++;
        var slice = At(endedAt);
        if (!succeeded)
        {
            slice.Failed++;
            return;
        }

        slice.Ok++;
        if (milliseconds is { } known)
        {
            var bits = BitConverter.DoubleToInt64Bits(known * 1e6);
            slice.Latency.Add(BitConverter.Int64BitsToDouble((bits + (1L << 44)) & CoarseBits));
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
        run.TimelineOrigin = origin + (lowest * width);
        run.Timeline =
        [
            .. from index in Enumerable.Range(0, (int)(highest - lowest) + 1)
            let slice = slices.GetValueOrDefault(lowest + index) ?? new Slice()
            select new TimeSlice(
                index * width / 1000,
                width / 1000,
                slice.Started,
                slice.Ok,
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

        public long Ok { get; set; }

        public long Failed { get; set; }

        public SparseHistogramBuilder Latency { get; } = new();

        public Slice Absorb(Slice other)
        {
            Started += other.Started;
            Ok += other.Ok;
            Failed += other.Failed;
            foreach (var bucket in other.Latency.Build()?.Buckets ?? [])
            {
                Latency.Add(bucket.Value, bucket.Count);
            }

            return this;
        }
    }
}
