namespace PerfOps.Results;

/// <summary>A figure beyond those of <see cref="SeriesRow"/>, under the name that rules use for it.</summary>
public sealed class MetricRow
{
    internal MetricRow(string series, Metric metric, double value) =>
        (Series, Metric, Value, Unit, Direction) = (series, metric.Name, value, metric.Unit, metric.Direction);

    public string Series { get; }

    public string Metric { get; }

    public double Value { get; }

    public string Unit { get; }

    public MetricDirection Direction { get; }

    public override string ToString() => $"{Series}: {Metric}";
}
