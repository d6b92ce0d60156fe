using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Model;

/// <summary>
/// What an alert says, most urgent first and always in the same order, so that a cut loses the least.
/// </summary>
internal static class AlertSummary
{
    public const int DefaultMaxBytes = 4000;

    private const int MaxLineLength = 400;

    private static readonly string[] Order = ["fail", "warn", "answer", "error", "note", "series"];

    public static List<AlertLine> Of(Report report) =>
        [
            .. report
                .WorstFirst.SelectMany(Of)
                .Where(line => !report.FailuresOnly || line.Kind == "fail")
                .OrderBy(line => Array.IndexOf(Order, line.Kind))
                .Select(line => line with { Text = SizeBudget.Cut(line.Text, MaxLineLength) }),
        ];

    public static string Title(Report report) =>
        report.Results is [var only]
            ? SizeBudget.Cut(only.Name, 80)
            : $"{report.Results.Count(result => ResultSummaryText.Severity(result) == ResultSummaryText.Severity(report.Worst))} of {report.Results.Count} results";

    private static IEnumerable<AlertLine> Of(PerfResult result) =>
        [
            .. result.Findings.Select(finding => new AlertLine(result, Markup.Class(finding.Severity), finding.Text)),
            .. ResultSummaryText.Answers(result).Select(text => new AlertLine(result, "answer", text)),
            .. result.Errors.Select(row => new AlertLine(
                result,
                "error",
                $"{row.Series}: {row.Cause}, {NumberFormat.Plural(row.Count, "time")}"
            )),
            .. result
                .Warnings.Except(result.Findings.Select(finding => finding.Text))
                .Select(text => new AlertLine(result, "note", text)),
            .. result
                .Series.Where(row => ResultSummaryText.Totals(row).Length > 0)
                .Select(row => new AlertLine(result, "series", $"{row.Name}: {ResultSummaryText.Totals(row)}")),
        ];
}
