namespace PerfOps.Reports.Charts;

/// <summary>An upright line that points out one place. The first mark of a chart shows its label.</summary>
/// <param name="Band">A class in chart.css that makes it a band, whose label stands in the legend.</param>
internal sealed record ChartMark(double X, string Label, string? Band = null);
