namespace PerfOps.Formats.Importing;

/// <summary>A unit as a file writes it, and how its values become those of a result.</summary>
/// <param name="Name">
/// Times are in milliseconds, sizes in bytes and rates a second, so that files in other units compare.
/// </param>
internal sealed record SampleUnit(string Name, double Scale, MetricDirection Direction = MetricDirection.LowerIsBetter)
{
    private static readonly string[] MoreIsBetter = ["qps", "throughput", "accuracy", "precision", "hit", "speedup"];

    public static SampleUnit Nanoseconds { get; } = Parse("ns");

    public static SampleUnit Milliseconds { get; } = Parse("ms");

    public static SampleUnit Seconds { get; } = Parse("s");

    public static SampleUnit Bytes { get; } = Parse("B");

    public static SampleUnit Plain { get; } = Parse("");

    public bool IsTime => Name == Units.Milliseconds;

    public static SampleUnit Parse(string written)
    {
        var unit = written.Replace(" ", "", StringComparison.Ordinal);
        var parts = unit.Split('/', 2);
        var what = parts[0].ToLowerInvariant();
        var per = parts.ElementAtOrDefault(1)?.ToLowerInvariant();
        var bytes = BytesIn(what);
        if (per is not null && SecondsIn(per) is { } period && SecondsIn(what) is null)
        {
            return new(
                bytes is null ? Units.PerSecond : Units.BytesPerSecond,
                (bytes ?? 1) / period,
                MetricDirection.HigherIsBetter
            );
        }

        if (SecondsIn(what) is { } seconds)
        {
            return new(Units.Milliseconds, seconds * 1000);
        }

        if (bytes is { } size)
        {
            return new(Units.Bytes, size);
        }

        if (what is "rps" or "qps" or "tps" or "iops" or "fps" or "hz")
        {
            return new(Units.PerSecond, 1, MetricDirection.HigherIsBetter);
        }

        return what.EndsWith("bps", StringComparison.Ordinal)
            ? new(unit, 1, MetricDirection.HigherIsBetter)
            : new(unit, 1);
    }

    /// <summary>Turned upwards for a metric whose name says that more is better.</summary>
    public SampleUnit For(string? metric)
    {
        var words = CustomMetrics.Normalise(metric ?? "").Split('_');
        var isMoreBetter = words is ["recall"] or ["recall", "average"] || words.Any(MoreIsBetter.Contains);
        if (isMoreBetter && !IsTime)
        {
            return this with { Direction = MetricDirection.HigherIsBetter };
        }

        return this;
    }

    private static double? SecondsIn(string unit) =>
        unit switch
        {
            "nanosecond" or "nanoseconds" or "nsec" => 1e-9,
            "microsecond" or "microseconds" or "usec" => 1e-6,
            "millisecond" or "milliseconds" or "msec" => 1e-3,
            _ => Durations.UnitSeconds(unit),
        };

    private static double? BytesIn(string unit) =>
        unit switch
        {
            "b" or "byte" or "bytes" => 1,
            "kb" or "kib" => 1 << 10,
            "mb" or "mib" => 1 << 20,
            "gb" or "gib" => 1 << 30,
            _ => null,
        };
}
