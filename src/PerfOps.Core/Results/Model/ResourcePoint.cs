namespace PerfOps.Results;

internal sealed record ResourcePoint(double Seconds, double Value);
