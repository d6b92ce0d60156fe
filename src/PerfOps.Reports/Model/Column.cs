namespace PerfOps.Reports.Model;

/// <summary>A column of a report table.</summary>
internal sealed record Column(string Title, ColumnKind Kind = ColumnKind.Text);
