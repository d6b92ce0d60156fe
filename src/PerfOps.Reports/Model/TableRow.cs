using PerfOps.Results;

namespace PerfOps.Reports.Model;

/// <summary>A row of a report table.</summary>
/// <param name="Cells">Plain text. Each output escapes it in its own way.</param>
internal sealed record TableRow(IReadOnlyList<string> Cells, Verdict Severity = Verdict.None, bool IsTotal = false);
