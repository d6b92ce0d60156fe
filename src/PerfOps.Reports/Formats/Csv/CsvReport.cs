using System.Globalization;
using System.Text;
using PerfOps.Reports.Model;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Csv;

/// <summary>The series and the total of each result, one a row.</summary>
internal sealed class CsvReport : TextReportFormat
{
    public override string Name => "Csv";

    public override IReadOnlyList<string> Extensions => [".csv"];

    public override string Render(Report report)
    {
        var sheet = RowSheet.Series(report);
        return string.Concat(
            sheet
                .Rows.Select(row => row.Select(Cell))
                .Prepend(sheet.Columns)
                .Select(cells => string.Join(',', cells) + "\n")
        );
    }

    // Without a byte-order mark Excel misreads anything but ASCII, and with one some other programs do.
    public override void Write(Report report, Stream file)
    {
        var text = Render(report);
        file.Write(Encoding.UTF8.GetBytes(Ascii.IsValid(text) ? text : "\uFEFF" + text));
    }

    private static string Cell(object? value) =>
        value switch
        {
            // A spreadsheet takes text that starts like this for a formula, quoted or not.
            string text when LogText.Flat(text).TrimStart() is ['=' or '+' or '-' or '@', ..] => Quoted("'" + text),
            string text => Quoted(text),
            DateTimeOffset time => time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    private static string Quoted(string text) =>
        $"\"{LogText.Inner(text).Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
}
