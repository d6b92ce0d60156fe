using PerfOps.Results;

namespace PerfOps.Reports.Model;

/// <param name="Kind">fail, warn, answer, error, note or series.</param>
internal sealed record AlertLine(PerfResult Result, string Kind, string Text);
