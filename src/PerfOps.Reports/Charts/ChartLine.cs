using PerfOps.Text;

namespace PerfOps.Reports.Charts;

/// <summary>One labelled line of a chart.</summary>
/// <param name="Style">Classes in chart.css.</param>
/// <param name="Points">A point with no value breaks the line, so that a gap is never drawn over.</param>
internal sealed record ChartLine(string Label, string Style, IReadOnlyList<(double X, double? Y)> Points)
{
    /// <summary>Whether each point gets a dot of its own.</summary>
    public bool HasDots { get; init; }

    public bool IsJoined { get; init; } = true;

    /// <summary>The level line of a rule's limit.</summary>
    public static ChartLine OfLimit(string metric, double limit, string? unit, Axis x) =>
        new($"{metric} limit, {NumberFormat.WithUnit(limit, unit)}", "limit", [(x.Min, limit), (x.Max, limit)]);
}
