using System.Xml.Linq;
using PerfOps.Reports.Formats.Svg;
using PerfOps.Reports.Model;

namespace PerfOps.Reports.Formats.Png;

/// <summary>
/// The first charts of the SVG sheet as one picture, for chat and mail. It is drawn in managed code, since a graphics
/// library's native parts for four platforms would make the package half as large again.
/// </summary>
internal sealed class PngReport : IReportFormat
{
    private const int MaxCharts = 8;

    public string Name => "Png";

    public IReadOnlyList<string> Extensions => [".png"];

    public void Write(Report report, Stream file)
    {
        var sheet = XElement.Parse(SvgReport.FirstCharts(report, MaxCharts), LoadOptions.PreserveWhitespace);
        PngEncoder.Write(SvgPainter.Paint(sheet), file);
    }
}
