using PerfOps.Reports.Model;

namespace PerfOps.Reports.Charts;

/// <summary>A drawing with no colours of its own: chart.css gives them, so that it follows light and dark.</summary>
/// <param name="Keys">The legend: labels with their classes in chart.css.</param>
internal sealed record Chart(
    string Title,
    IReadOnlyList<(string Label, string Style)> Keys,
    Markup Body,
    double Height = Frame.Height
)
{
    public const double Width = 480;

    /// <summary>The series that it shows, which tables link to; null for a chart of the whole result.</summary>
    public string? Series { get; init; }
}
