using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;
using PerfOps.Reports.Model;

namespace PerfOps.Reports.Formats.Excel;

/// <summary>Writes tables as the sheets of an Excel workbook.</summary>
internal static class WorkbookWriter
{
    /// <param name="charts">They go on the first sheet, below its rows.</param>
    public static void Write(Stream file, IReadOnlyList<RowSheet> sheets, IReadOnlyList<NativeChart> charts)
    {
        // A package reads back what it writes, which the file does not allow.
        using var buffer = new MemoryStream();
        using (var document = SpreadsheetDocument.Create(buffer, SpreadsheetDocumentType.Workbook))
        {
            var book = document.AddWorkbookPart();
            using var styles = typeof(WorkbookWriter).Assembly.GetManifestResourceStream("styles.xml")!;
            book.AddNewPart<WorkbookStylesPart>("styles").FeedData(styles);
            var tabs = new Sheets();
            var filters = new DefinedNames();
            foreach (var (index, sheet) in sheets.Index())
            {
                var part = book.AddNewPart<WorksheetPart>($"sheet{index}");
                SheetWriter.Write(
                    part,
                    sheet,
                    index == 0 && charts.Count > 0 ? NativeChart.Place(part, charts, sheet.Rows.Count + 2) : null
                );
                tabs.Append(
                    new Sheet
                    {
                        Name = sheet.Title,
                        SheetId = (uint)index + 1,
                        Id = book.GetIdOfPart(part),
                    }
                );
                filters.Append(
                    new DefinedName($"{sheet.Title}!{SheetWriter.Range(sheet)}")
                    {
                        Name = "_xlnm._FilterDatabase",
                        LocalSheetId = (uint)index,
                        Hidden = true,
                    }
                );
            }

            book.Workbook = new Workbook(new BookViews(new WorkbookView()), tabs, filters);
        }

        buffer.WriteTo(file);
    }
}
