namespace PerfOps.Parsing;

/// <summary>One row of a CSV file, with the line on which it starts.</summary>
internal sealed record CsvRow(int Line, string[] Cells);
