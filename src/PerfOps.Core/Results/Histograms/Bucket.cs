namespace PerfOps.Results;

/// <summary>The samples that round to <paramref name="Value"/>.</summary>
internal readonly record struct Bucket(double Value, long Count);
