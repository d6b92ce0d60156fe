using PerfOps.Results;

namespace PerfOps.Reports.Model;

/// <summary>One finding in a compact report.</summary>
/// <param name="Kind">fail, warn, answer, error, note or series.</param>
internal sealed record AlertLine(PerfResult Result, string Kind, string Text);
