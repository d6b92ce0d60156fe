namespace PerfOps.Results;

/// <summary>One reading of a watched resource.</summary>
internal sealed record ResourcePoint(double Seconds, double Value);
