namespace PerfOps.Parsing;

internal sealed record CsvRow(int Line, string[] Cells);
