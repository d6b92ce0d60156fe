using PerfOps.Reports.Compact;
using PerfOps.Reports.Csv;
using PerfOps.Reports.Excel;
using PerfOps.Reports.Html;
using PerfOps.Reports.Json;
using PerfOps.Reports.JUnit;
using PerfOps.Reports.Markdown;
using PerfOps.Reports.Svg;

namespace PerfOps.Reports;

internal static class ReportFormats
{
    private static readonly IReportFormat[] All =
    [
        new HtmlReport(),
        new ExcelReport(),
        new MarkdownReport(),
        new JUnitReport(),
        new CsvReport(),
        new CompactJsonReport(),
        new JsonReport(),
        new CompactTextReport(),
        new SvgReport(),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(format => format.Name)];

    public static IReportFormat Named(string name) => All.Single(format => format.Name == name);

    public static IReportFormat ForFile(string path) =>
        Array.Find(All, format =>
            format.Extensions.Any(ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase))
        )
        ?? throw new PerfOpsException(
            $"Cannot tell the format of {Path.GetFileName(path)}. End the name in {string.Join(", ", All.Select(format => format.Extensions[0]))}, or give -Format."
        );
}
