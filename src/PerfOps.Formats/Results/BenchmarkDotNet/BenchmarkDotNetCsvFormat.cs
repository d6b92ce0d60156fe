using System.Text.RegularExpressions;
using PerfOps.Formats.Importing;
using PerfOps.Parsing;

namespace PerfOps.Formats.Results.BenchmarkDotNet;

/// <summary>BenchmarkDotNet's summary table as CSV.</summary>
internal sealed partial class BenchmarkDotNetCsvFormat : IResultFormat
{
    private static readonly string[] Names = ["Method", "Job", "Mean", "Error", "StdDev", "Allocated", "WarmupCount"];

    public string Description => "BenchmarkDotNet";

    public bool Recognises(ResultSource source) =>
        source.Json is null
        && CsvTable.HasHeader(source.Head, 3, Names)
        && CsvTable.HasHeader(source.Head, 1, "Method")
        && MeanColumn().IsMatch(source.Head);

    public void Read(ResultSource source, ResultDraft result)
    {
        var table = CsvTable.Parse(source.Text, source.FileName, Names);
        new BenchmarkDotNetTable([.. table.Columns], [.. table.Rows], source.FileName).WriteTo(result);
    }

    [GeneratedRegex("""[,;\t]"?Mean\b""", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex MeanColumn();
}
