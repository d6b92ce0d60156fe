using System.Globalization;
using System.Text;
using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Csv;

/// <summary>The series and the total of each result, one a row, each with its verdict and its comparisons.</summary>
internal sealed class CsvReport : TextReportFormat
{
    private static readonly string[] ComparisonColumns = ["Baseline", "Current", "ChangePercent", "Verdict"];

    public override string Name => "Csv";

    public override IReadOnlyList<string> Extensions => [".csv"];

    public override string Render(Report report)
    {
        List<PerfResult> results = [.. report.Earlier, .. report.WorstFirst];
        var metrics = results
            .SelectMany(result => result.Comparisons)
            .Select(row => row.Metric)
            .OfType<string>()
            .Distinct()
            .ToList();
        string[] columns =
        [
            .. RowSheet.Of("", [], RowSheet.SeriesOf).Columns,
            "Verdict",
            "Finding",
            "ResultVerdict",
            "ResultSummary",
            .. metrics.SelectMany(metric => ComparisonColumns.Select(column => $"{metric}_{column}")),
        ];
        var lines = results.SelectMany(result => RowsOf(result, metrics)).Select(row => row.Select(Cell));
        return string.Concat(lines.Prepend(columns.Select(Title)).Select(cells => string.Join(',', cells) + "\n"));
    }

    // Without a byte-order mark Excel misreads anything but ASCII, and with one some other programs do.
    public override void Write(Report report, Stream file)
    {
        var text = Render(report);
        file.Write(Encoding.UTF8.GetBytes(Ascii.IsValid(text) ? text : "\uFEFF" + text));
    }

    private static IEnumerable<object?[]> RowsOf(PerfResult result, List<string> metrics)
    {
        var sheet = RowSheet.Of("", [result], RowSheet.SeriesOf);
        var comparisons = result.WorstComparisons().ToLookup(row => row.Series);
        var judged = result.Checks.Select(row => row.Series).Concat(comparisons.Select(rows => rows.Key)).ToHashSet();
        var lines = result.Headlines.Lines.ToLookup(line => line.Series);
        var findings = result.Findings.ToLookup(finding => finding.Series);

        // A journey, or a series that only the baseline has, has comparisons and no figures of its own here.
        var blank = new object?[sheet.Columns.Count - 3];
        var others = comparisons
            .Select(rows => rows.Key)
            .Except(sheet.Rows.Select(row => (string)row[0]!))
            .Select(name => (object?[])[name, .. blank, result.Name, result.StartedAt]);
        foreach (var (index, row) in sheet.Rows.SkipLast(1).Concat(others).Append(sheet.Rows[^1]).Index())
        {
            var name = (string)row[0]!;
            yield return
            [
                .. row,
                findings[name].FirstOrDefault()?.Severity ?? (judged.Contains(name) ? Verdict.Pass : Verdict.None),
                lines[name].FirstOrDefault()?.Text,
                ResultSummaryText.Severity(result),
                index == 0 ? result.Summary : null,
                .. metrics
                    .Select(metric => comparisons[name].FirstOrDefault(one => one.Metric == metric))
                    .SelectMany(one => new object?[] { one?.Baseline, one?.Current, one?.ChangePercent, one?.Verdict }),
            ];
        }
    }

    // A metric's name may come from another tool's file.
    private static string Title(string column) =>
        column.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_') ? column : Cell(column);

    private static string Cell(object? value) =>
        value switch
        {
            string text when CsvText.IsFormula(LogText.Flat(text)) => Quoted("'" + text),
            string text => Quoted(text),
            DateTimeOffset time => time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    private static string Quoted(string text) => CsvText.Quoted(LogText.Inner(text));
}
