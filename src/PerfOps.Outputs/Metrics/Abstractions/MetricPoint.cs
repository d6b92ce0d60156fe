namespace PerfOps.Outputs.Metrics.Abstractions;

/// <summary>One figure of a running test.</summary>
/// <param name="Name">Without a prefix, in lower case with underscores.</param>
/// <param name="Value">For a counter, its sum since the test began.</param>
/// <param name="Added">For a counter, its growth since the batch before; null for a gauge.</param>
internal sealed record MetricPoint(
    string Name,
    IReadOnlyList<KeyValuePair<string, string>> Tags,
    double Value,
    long? Added = null
);
