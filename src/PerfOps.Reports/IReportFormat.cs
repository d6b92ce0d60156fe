using PerfOps.Results;

namespace PerfOps.Reports;

/// <summary>One kind of report file. Its content depends on the results alone: not on the time, not on the culture.</summary>
internal interface IReportFormat
{
    string Name { get; }

    /// <summary>With the dot, in lower case.</summary>
    IReadOnlyList<string> Extensions { get; }

    string Render(IReadOnlyList<PerfResult> results);
}
