using PerfOps.Reports.Formats.Svg;
using PerfOps.Reports.Model;
using PerfOps.Storage;

namespace PerfOps.Reports;

/// <summary>Where a report goes, and in which format.</summary>
internal sealed record ReportFile(string Path, IReportFormat Format)
{
    private bool IsChartFolder => Format is SvgReport && !Path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase);

    public void EnsureWritable() =>
        AtomicFile.EnsureWritable(IsChartFolder ? System.IO.Path.Combine(Path, "chart.svg") : Path);

    public void Write(Report report)
    {
        if (!IsChartFolder)
        {
            AtomicFile.Write(Path, stream => Format.Write(report, stream));
            return;
        }

        foreach (var (name, text) in SvgReport.Files(report))
        {
            AtomicFile.Write(System.IO.Path.Combine(Path, name), text);
        }
    }
}
