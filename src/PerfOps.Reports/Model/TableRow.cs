using PerfOps.Results;

namespace PerfOps.Reports.Model;

/// <param name="Cells">Plain text. Each output escapes it in its own way.</param>
internal sealed record TableRow(IReadOnlyList<string> Cells, Verdict Severity = Verdict.None, bool IsTotal = false);
