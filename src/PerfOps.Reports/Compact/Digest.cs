using PerfOps.Reports.Content;
using PerfOps.Results;

namespace PerfOps.Reports.Compact;

/// <param name="Kind">fail, warn, answer, error, note or series.</param>
internal sealed record DigestLine(PerfResult Result, string Kind, string Text);

/// <summary>What an alert says, most urgent first and always in the same order, so that a cut loses the least.</summary>
internal static class Digest
{
    public const int UsualMaxBytes = 4000;

    private const int LongestLine = 400;

    private static readonly string[] Order = ["fail", "warn", "answer", "error", "note", "series"];

    public static List<DigestLine> Of(Report report) =>
        [
            .. report
                .WorstFirst.SelectMany(Of)
                .Where(line => !report.FailuresOnly || line.Kind == "fail")
                .OrderBy(line => Array.IndexOf(Order, line.Kind))
                .Select(line => line with { Text = SizeBudget.Cut(line.Text, LongestLine) }),
        ];

    public static string Title(Report report) =>
        report.Results is [var only]
            ? SizeBudget.Cut(only.Name, 80)
            : $"{report.Results.Count(result => Facts.Severity(result) == Facts.Severity(report.Worst))} of {report.Results.Count} results";

    private static IEnumerable<DigestLine> Of(PerfResult result) =>
        [
            .. result.Findings.Select(finding => new DigestLine(result, Markup.Class(finding.Severity), finding.Text)),
            .. Facts.Answers(result).Select(text => new DigestLine(result, "answer", text)),
            .. result.Errors.Select(row => new DigestLine(
                result,
                "error",
                $"{row.Series}: {row.Cause}, {Figures.Plural(row.Count, "time")}"
            )),
            .. result
                .Warnings.Except(result.Findings.Select(finding => finding.Text))
                .Select(text => new DigestLine(result, "note", text)),
            .. result
                .Series.Where(row => Facts.Totals(row).Length > 0)
                .Select(row => new DigestLine(result, "series", $"{row.Name}: {Facts.Totals(row)}")),
        ];
}
