namespace PerfOps.Results;

/// <summary>The figure that a metric of a series must not creep away from.</summary>
/// <param name="Runs">How many runs the figure rests on.</param>
/// <param name="Fingerprint">That of the work which the figure is of.</param>
internal sealed record StartingLevel(string Series, string Metric, double Value, int Runs, string? Fingerprint = null);
