namespace PerfOps.Reports.Model;

/// <summary>
/// One kind of report file. Its content depends on the results alone: not on the time, not on the culture.
/// </summary>
internal interface IReportFormat
{
    string Name { get; }

    /// <summary>How a file's name ends, in lower case.</summary>
    IReadOnlyList<string> Extensions { get; }

    void Write(Report report, Stream file);
}
