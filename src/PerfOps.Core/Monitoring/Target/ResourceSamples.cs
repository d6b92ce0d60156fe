using PerfOps.Engine.Steps;

namespace PerfOps.Monitoring.Target;

/// <summary>Helps a source to report only the readings that it knows.</summary>
internal static class ResourceSamples
{
    /// <summary>Those that have a value.</summary>
    public static List<MetricSample> Known(params IEnumerable<(string Name, double? Value, string Unit)> readings) =>
        [
            .. readings
                .Where(one => one.Value is { } value && double.IsFinite(value))
                .Select(one => new MetricSample(one.Name, one.Value!.Value, one.Unit)),
        ];
}
