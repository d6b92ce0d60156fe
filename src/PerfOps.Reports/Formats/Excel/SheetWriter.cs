using System.Globalization;
using System.Text.RegularExpressions;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;
using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Excel;

/// <summary>Writes rows as a sheet with a frozen, filtered header. Text is always text, and never a formula.</summary>
internal static partial class SheetWriter
{
    private const int MaxRows = 1_048_575;
    private const int MaxTextLength = 32_000;

    public static string Letter(int column) =>
        column < 26 ? $"{(char)('A' + column)}" : Letter((column / 26) - 1) + Letter(column % 26);

    /// <summary>Such as <c>$A$1:$F$9</c>.</summary>
    public static string Range(RowSheet sheet) =>
        $"$A$1:${Letter(sheet.Columns.Count - 1)}${Math.Min(sheet.Rows.Count, MaxRows) + 1}";

    public static void Write(WorksheetPart part, RowSheet sheet, string? drawingId)
    {
        using var writer = OpenXmlWriter.Create(part);
        writer.WriteStartElement(new Worksheet());
        writer.WriteElement(new SheetProperties(new PageSetupProperties { FitToPage = true }));
        var pane = new Pane
        {
            VerticalSplit = 1,
            TopLeftCell = "A2",
            ActivePane = PaneValues.BottomLeft,
            State = PaneStateValues.Frozen,
        };
        writer.WriteElement(new SheetViews(new SheetView(pane) { WorkbookViewId = 0 }));
        writer.WriteElement(
            new Columns(
                sheet.Columns.Select(
                    (title, index) =>
                        new DocumentFormat.OpenXml.Spreadsheet.Column
                        {
                            Min = (uint)index + 1,
                            Max = (uint)index + 1,
                            Width = Width(sheet, index),
                            CustomWidth = true,
                        }
                )
            )
        );
        writer.WriteStartElement(new SheetData());
        writer.WriteElement(RowOf(1, sheet.Columns.Select(title => Text(title, CellStyle.Header))));
        var advisory = sheet.Columns.ToList().IndexOf(nameof(CheckRow.Advisory));
        foreach (var (index, row) in sheet.Rows.Take(MaxRows).Index())
        {
            writer.WriteElement(
                RowOf(
                    index + 2,
                    row.Zip(sheet.Columns, (value, column) =>
                        CellOf(value, column, advisory >= 0 && row[advisory] is true)
                    )
                )
            );
        }

        writer.WriteEndElement();
        writer.WriteElement(new AutoFilter { Reference = Range(sheet).Replace("$", "", StringComparison.Ordinal) });

        // A height of 0 allows as many pages as the rows need.
        writer.WriteElement(
            new PageSetup
            {
                Orientation = OrientationValues.Landscape,
                FitToWidth = 1,
                FitToHeight = 0,
            }
        );
        if (drawingId is not null)
        {
            writer.WriteElement(new Drawing { Id = drawingId });
        }

        writer.WriteEndElement();
    }

    // Estimated from the count of letters, since measuring them would need fonts, which a server may lack.
    private static double Width(RowSheet sheet, int column) =>
        Math.Min(
            70,
            sheet
                .Rows.Take(200)
                .Select(row =>
                    row[column] switch
                    {
                        string text => text.Length,
                        DateTimeOffset => 18,
                        Enum => 13,
                        _ => 9,
                    }
                )
                .Append(sheet.Columns[column].Length + 3)
                .Max() + 2
        );

    private static Row RowOf(int number, IEnumerable<Cell?> cells)
    {
        var row = new Row { RowIndex = (uint)number };
        foreach (var (column, cell) in cells.Index().Where(cell => cell.Item is not null))
        {
            cell!.CellReference = $"{Letter(column)}{number}";
            row.Append(cell);
        }

        return row;
    }

    private static Cell? CellOf(object? value, string column, bool isAdvisory) =>
        value switch
        {
            null => null,
            Verdict.Pass or CheckVerdict.Pass or ComparisonVerdict.Unchanged or ComparisonVerdict.Improved => Text(
                $"{value}",
                CellStyle.Pass
            ),
            CheckVerdict.Fail or ComparisonVerdict.Regressed => Text(
                $"{value}",
                isAdvisory ? CellStyle.Warn : CellStyle.Fail
            ),
            Verdict.Fail or CheckVerdict.NoData or RunStatus.Aborted => Text($"{value}", CellStyle.Fail),
            Verdict.Warn or ComparisonVerdict => Text($"{value}", CellStyle.Warn),
            bool flag => new Cell { DataType = CellValues.Boolean, CellValue = new CellValue(flag ? "1" : "0") },
            DateTimeOffset time => Number(time.UtcDateTime.ToOADate(), CellStyle.Time),
            int or long => Number(Convert.ToDouble(value, CultureInfo.InvariantCulture), CellStyle.Whole),
            double number when column.EndsWith("Percent", StringComparison.Ordinal) => Number(
                number,
                CellStyle.Percent
            ),
            double number => Number(
                number,
                Math.Abs(number) is > 0 and < 0.001 ? CellStyle.Scientific : CellStyle.Decimal
            ),
            _ => Text($"{value}", CellStyle.Text),
        };

    private static Cell Number(double value, CellStyle style) =>
        new()
        {
            CellValue = new CellValue(value.ToString("R", CultureInfo.InvariantCulture)),
            StyleIndex = (uint)style,
        };

    // A spreadsheet reads _x0041_ as "A" unless its first underscore is escaped in the same way.
    private static Cell Text(string text, CellStyle style) =>
        new(
            new InlineString(
                new DocumentFormat.OpenXml.Spreadsheet.Text(
                    EscapedLetter().Replace(LogText.Flat(text[..Math.Min(text.Length, MaxTextLength)]), "_x005F_")
                )
                {
                    Space = SpaceProcessingModeValues.Preserve,
                }
            )
        )
        {
            DataType = CellValues.InlineString,
            StyleIndex = (uint)style,
        };

    [GeneratedRegex("_(?=x[0-9A-Fa-f]{4}_)")]
    private static partial Regex EscapedLetter();
}
