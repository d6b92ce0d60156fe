namespace PerfOps.Results;

/// <summary>A figure beyond those of <see cref="SeriesRow"/>, under the name that rules use for it.</summary>
public sealed class MetricRow
{
    internal MetricRow(string series, Metric metric, double value)
    {
        Series = series;
        Metric = metric.Name;
        Value = value;
        Unit = metric.Unit;
        Direction = metric.Direction;
    }

    public string Series { get; }

    public string Metric { get; }

    public double Value { get; }

    public string Unit { get; }

    public MetricDirection Direction { get; }

    public override string ToString() => $"{Series}: {Metric}";
}
