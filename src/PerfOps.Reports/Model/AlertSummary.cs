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

    /// <summary>The first line of each trend of a history's report; none for any other report.</summary>
    public static List<string> Trends(Report report) =>
        [
            .. TrendStory
                .Leading(report)
                .Select(story => SizeBudget.Cut($"{story.Trend.Name}: {story.Lines[0]}", MaxLineLength)),
        ];

    // When nothing succeeded there are no figures to give, and the warnings would only send the reader astray.
    private static IEnumerable<AlertLine> Of(PerfResult result) =>
        result.IsDown
            ? [.. Findings(result), .. Errors(result)]
            : [.. Findings(result), .. Errors(result), .. Figures(result)];

    private static IEnumerable<AlertLine> Findings(PerfResult result) =>
        result.Headlines.Lines.Select(
            (line, index) =>
                new AlertLine(
                    result,
                    Markup.Class(ResultSummaryText.Severity(result, line.Severity)),
                    index == 0 ? result.Headlines.Lead : line.Text
                )
        );

    private static IEnumerable<AlertLine> Errors(PerfResult result) =>
        from error in result.ErrorCauses
        let since = error.FirstSeconds is { } seconds ? $", from {ErrorCause.Moment(seconds)}" : ""
        select new AlertLine(
            result,
            "error",
            $"{Tables.SeriesOf(error)}: {error.Cause}, {NumberFormat.Plural(error.Count, "time")}{since}"
        );

    private static IEnumerable<AlertLine> Figures(PerfResult result) =>
        [
            .. ResultSummaryText.Answers(result).Select(text => new AlertLine(result, "answer", text)),
            .. ResultSummaryText
                .Warnings(result)
                .Except(result.Findings.Select(finding => finding.Text))
                .Select(text => new AlertLine(result, "note", text)),
            .. from series in result.Summaries.Count > 1
                ? result.WorstSeries().Prepend(result.TotalSummary)
                : result.Summaries
            let row = new SeriesRow(series)
            where row.Count != 0 && ResultSummaryText.Totals(row).Length > 0
            select new AlertLine(result, "series", $"{row.Name}: {ResultSummaryText.Totals(row)}"),
        ];
}
