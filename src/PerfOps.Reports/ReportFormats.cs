using PerfOps.Reports.Html;
using PerfOps.Reports.Json;
using PerfOps.Reports.Markdown;

namespace PerfOps.Reports;

internal static class ReportFormats
{
    private static readonly IReportFormat[] All = [new HtmlReport(), new MarkdownReport(), new JsonReport()];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(format => format.Name)];

    public static IReportFormat Named(string name) => All.Single(format => format.Name == name);

    public static IReportFormat ForFile(string path) =>
        Array.Find(All, format => format.Extensions.Contains(Path.GetExtension(path).ToLowerInvariant()))
        ?? throw new PerfOpsException(
            $"Cannot tell the format of {Path.GetFileName(path)}. End the name in "
                + $"{string.Join(", ", All.Select(format => format.Extensions[0]))}, or give -Format."
        );
}
