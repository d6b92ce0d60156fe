using PerfOps.Reports.Formats.Compact;
using PerfOps.Reports.Formats.Csv;
using PerfOps.Reports.Formats.Excel;
using PerfOps.Reports.Formats.Html;
using PerfOps.Reports.Formats.Json;
using PerfOps.Reports.Formats.JUnit;
using PerfOps.Reports.Formats.Markdown;
using PerfOps.Reports.Formats.Png;
using PerfOps.Reports.Formats.Speedscope;
using PerfOps.Reports.Formats.Svg;
using PerfOps.Reports.Model;

namespace PerfOps.Reports.Formats;

/// <summary>The list of report formats.</summary>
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
        new PngReport(),
        new SpeedscopeReport(),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(format => format.Name)];

    public static IReportFormat Named(string name) => All.Single(format => format.Name == name);

    /// <summary>The longest extension that ends the name decides: <c>.compact.json</c> over <c>.json</c>.</summary>
    public static IReportFormat ForFile(string path) =>
        All.SelectMany(format => format.Extensions, (format, extension) => (Format: format, Extension: extension))
            .Where(candidate => path.EndsWith(candidate.Extension, StringComparison.OrdinalIgnoreCase))
            .OrderByDescending(candidate => candidate.Extension.Length)
            .Select(candidate => candidate.Format)
            .FirstOrDefault()
        ?? throw new PerfOpsException(
            $"Cannot tell the format of {Path.GetFileName(path)}. End the name in "
                + $"{string.Join(", ", All.Select(format => format.Extensions[0]))}, or give -Format."
        );
}
