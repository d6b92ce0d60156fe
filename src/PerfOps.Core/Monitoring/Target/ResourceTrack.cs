using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Monitoring.Target;

/// <summary>
/// The readings of one resource, in bounded memory: when there are too many points, pairs are averaged.
/// </summary>
internal sealed class ResourceTrack(string name, string unit)
{
    private const int MaxPoints = 300;
    private const int MaxLatest = 600;
    private const double SaturatedPercent = 80;

    private readonly SparseHistogramBuilder values = new();
    private readonly List<ResourcePoint> pending = [];
    private readonly Queue<ResourcePoint> latest = new();
    private List<ResourcePoint> points = [];
    private int readingsAPoint = 1;
    private long saturated;

    /// <summary>Where the readings come from, or null if the run counts them itself.</summary>
    public IResourceSource? Source { get; init; }

    /// <summary>The moment after which its last reading no longer says how the target is.</summary>
    public TimeSpan StaleAfter { get; set; }

    /// <summary>Null unless it was over 80% for more than a passing moment.</summary>
    public string? Warning =>
        saturated >= Math.Min(2, Math.Max(1, values.Count))
            ? $"The target's {name} was over {NumberFormat.Percent(SaturatedPercent)} in "
                + $"{NumberFormat.Count(saturated)} of {NumberFormat.Plural(values.Count, "reading")} "
                + $"(at most {NumberFormat.Percent(values.Build()?.Max)}), so it may be the bottleneck."
            : null;

    public void Add(double seconds, double value)
    {
        values.Add(value);
        latest.Enqueue(new ResourcePoint(seconds, value));
        if (latest.Count > MaxLatest)
        {
            latest.Dequeue();
        }


        if (unit == Units.Percent && value > SaturatedPercent)
        {
            saturated++;
        }

        pending.Add(new ResourcePoint(seconds, value));
        if (pending.Count == readingsAPoint)
        {
            points.Add(Mean(pending));
            pending.Clear();
        }

        if (points.Count == MaxPoints)
        {
            points = [.. points.Chunk(2).Select(Mean)];
            readingsAPoint *= 2;
        }
    }

    public Resource Build() =>
        new(name, unit, values.Build()!, pending.Count == 0 ? [.. points] : [.. points, Mean(pending)]);

    /// <summary>The readings from a moment on, or the last one if there is none since.</summary>
    public Resource Since(double seconds)
    {
        var recent = new SparseHistogramBuilder();
        foreach (var point in latest.Where(point => point.Seconds >= seconds).DefaultIfEmpty(latest.Last()))
        {
            recent.Add(point.Value);
        }

        return new Resource(name, unit, recent.Build()!, []);
    }

    private static ResourcePoint Mean(IReadOnlyCollection<ResourcePoint> points) =>
        new(Math.Round(points.Average(point => point.Seconds), 3), points.Average(point => point.Value));
}
