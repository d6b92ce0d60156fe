namespace PerfOps.Reports.Charts;

/// <summary>An upright line that points out one place.</summary>
internal sealed record ChartMark(double X, string Label);
