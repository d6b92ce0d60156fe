using System.Xml.Linq;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Engine.Steps;
using PerfOps.Parsing;
using PerfOps.Reports.Formats;
using PerfOps.Reports.Model;

namespace PerfOps.Tests.Reports;

/// <summary>Writes reports, and reads them back as their readers would.</summary>
internal static class ReportOutputs
{
    public static IEnumerable<string> TextFormats =>
        ReportFormats.Names.Where(name => ReportFormats.Named(name) is TextReportFormat);

    public static string Render(string format, Report report) =>
        ((TextReportFormat)ReportFormats.Named(format)).Render(report);

    public static string Render(string format, PerfResult result) => Render(format, new Report([result]));

    public static XDocument Xml(string format, PerfResult result) => XDocument.Parse(Render(format, result));

    public static CsvTable Csv(PerfResult result) => CsvTable.Parse(Render("Csv", result), "r.csv", ["Name"]);

    public static SpreadsheetDocument Workbook(params PerfResult[] results)
    {
        var file = new MemoryStream();
        ReportFormats.Named("Excel").Write(new Report(results), file);
        return SpreadsheetDocument.Open(file, isEditable: false);
    }

    public static Worksheet Worksheet(SpreadsheetDocument book, string name) =>
        (
            (WorksheetPart)
                book.WorkbookPart.GetPartById(
                    book.WorkbookPart.Workbook.Descendants<Sheet>().Single(sheet => sheet.Name == name).Id
                )
        ).Worksheet;

    public static List<string[]> Sheet(SpreadsheetDocument book, string name) =>
        [.. Worksheet(book, name).Descendants<Row>().Select(row => row.Select(cell => cell.InnerText).ToArray())];

    /// <summary>So many series, of which the last is twice as slow as its baseline.</summary>
    public static PerfResult Suite(int series)
    {
        PerfResult Of(double last) =>
            Make.Result([
                .. Enumerable
                    .Range(1, series)
                    .Select(number => Make.Steady($"série {number}", number == series ? last : 10, 20)),
            ]);

        return BaselineComparison.Compare(Of(20), Of(10), new Tolerance());
    }

    public static PerfResult Sample(string name)
    {
        static PerfResult Run(string name, double seconds)
        {
            var load = new SimulatedLoad();
            return load.Run(
                SimulatedLoad.Rate(150, 10),
                new CompiledScenario("a", 3, [load.Step(at => seconds * (1 + at), name)]),
                new CompiledScenario(
                    "b",
                    1,
                    [load.Step(_ => 0.001, "broken", () => new(new StepFailure("HTTP 500", name), "500"))]
                )
            );
        }

        return BaselineComparison.Compare(Run(name, 0.0123).Judge("errors < 1%"), Run(name, 0.01), new Tolerance());
    }
}
