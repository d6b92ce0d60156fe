namespace PerfOps.Results;

/// <summary>The failures of one series that share a cause.</summary>
public sealed class ErrorRow
{
    internal ErrorRow(string series, ErrorGroup group) =>
        (Series, Cause, Count, Example) = (series, group.Cause, group.Count, group.Example);

    public string Series { get; }

    public string Cause { get; }

    public long Count { get; }

    public string? Example { get; }

    public override string ToString() => $"{Series}: {Cause}";
}

/// <summary>How often one series got one status.</summary>
public sealed class StatusRow
{
    internal StatusRow(string series, string code, long count) => (Series, Code, Count) = (series, code, count);

    public string Series { get; }

    public string Code { get; }

    public long Count { get; }

    public override string ToString() => $"{Series}: {Code}";
}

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
