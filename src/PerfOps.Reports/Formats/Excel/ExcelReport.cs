using PerfOps.Reports.Model;
using PerfOps.Results;

namespace PerfOps.Reports.Formats.Excel;

/// <summary>A workbook of the results' rows, with real numbers, and charts on its summary.</summary>
internal sealed class ExcelReport : IReportFormat
{
    private const int MaxBars = 30;

    public string Name => "Excel";

    public IReadOnlyList<string> Extensions => [".xlsx"];

    public void Write(Report report, Stream file)
    {
        // The charts draw the first rows, so the results that the report is about come first.
        List<PerfResult> all = [.. report.WorstFirst, .. report.Earlier.Reverse()];
        var series = RowSheet.Of("Series", all, RowSheet.SeriesOf);
        var timeline = RowSheet.Of("Timeline", report.WorstFirst, result => result.Timeline);
        RowSheet[] further =
        [
            RowSheet.Of("Findings", report.WorstFirst, result => result.Findings),
            RowSheet.Of("Errors", all, result => result.Errors),
            RowSheet.Of("Metrics", report.WorstFirst, result => result.Metrics),
            RowSheet.Of("Answers", all, result => result.Answers),
            RowSheet.Of("Trials", all, result => result.Trials),
            RowSheet.Of("Commits", all, result => result.Commits),
            RowSheet.Of("Causes", all, result => result.Causes),
            RowSheet.Of("Work", report.WorstFirst, result => result.Work),
            RowSheet.Of("Resources", report.WorstFirst, result => result.Resources),
            RowSheet.Of("Runs", all, result => result.Runs),
            new(
                "Warnings",
                ["Warning", "Result"],
                [
                    .. report.WorstFirst.SelectMany(result =>
                        result.Warnings.Select(text => new object?[] { text, result.Name })
                    ),
                ]
            ),
        ];
        string[] percentiles = [nameof(SeriesRow.P50Ms), nameof(SeriesRow.P95Ms), nameof(SeriesRow.P99Ms)];
        NativeChart[] charts =
        [
            new(
                "Latency by series",
                series,
                nameof(SeriesRow.Name),
                percentiles,
                Math.Min(MaxBars, report.Worst.Series.Count),
                IsBars: true
            ),
            new(
                "Latency over time",
                timeline,
                nameof(TimelineRow.StartSeconds),
                percentiles,
                report.Worst.Timeline.Count(row => row.Run == 1),
                IsBars: false
            ),
        ];
        WorkbookWriter.Write(
            file,
            [
                Summary(all),
                series,
                RowSheet.Of("Comparisons", all, result => result.WorstComparisons()),
                RowSheet.Of("Checks", all, result => result.WorstChecks()),
                timeline,
                .. further.Where(sheet => sheet.Rows.Count > 0),
            ],
            [.. charts.Where(chart => chart.Rows > (chart.IsBars ? 0 : 1))]
        );
    }

    private static RowSheet Summary(List<PerfResult> results) =>
        new(
            "Summary",
            [
                "Name",
                "Verdict",
                "Status",
                "Count",
                "Ok",
                "Failed",
                "ErrorPercent",
                "Rps",
                "P50Ms",
                "P95Ms",
                "P99Ms",
                "Summary",
                "StartedAt",
                "Load",
                "Target",
                "Commit",
            ],
            [
                .. from result in results
                let total = result.Total
                let run = result.Data.Runs[0]
                select new object?[]
                {
                    result.Name,
                    result.FailsByStrict ? Verdict.Fail : result.Verdict,
                    result.Status,
                    total.Count,
                    total.Ok,
                    total.Failed,
                    total.ErrorPercent,
                    total.Rps,
                    total.P50Ms,
                    total.P95Ms,
                    total.P99Ms,
                    result.Summary,
                    result.StartedAt,
                    run.Workload?.Description,
                    run.Workload?.Target,
                    run.Environment.Commit,
                },
            ]
        );
}
