namespace PerfOps.Reports.Model;

internal sealed record Column(string Title, ColumnKind Kind = ColumnKind.Text);
