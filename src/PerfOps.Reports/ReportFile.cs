using PerfOps.Parsing;
using PerfOps.Reports.Formats.Svg;
using PerfOps.Reports.Model;
using PerfOps.Storage;

namespace PerfOps.Reports;

/// <summary>Where a report goes, and in which format.</summary>
internal sealed record ReportFile(string Path, IReportFormat Format)
{
    private bool IsChartFolder => Format is SvgReport && !Path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase);

    /// <summary>Tries every file, so that one that is locked does not cost the others.</summary>
    /// <returns>What went wrong.</returns>
    public static List<string> WriteAll(IEnumerable<ReportFile> files, Report report)
    {
        var diagnostics = new DiagnosticBag();
        foreach (var file in files)
        {
            diagnostics.Attempt(() => file.Write(report));
        }

        return [.. diagnostics.Errors];
    }

    public void EnsureWritable() =>
        AtomicFile.EnsureWritable(IsChartFolder ? System.IO.Path.Combine(Path, "chart.svg") : Path);

    private void Write(Report report)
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
