using System.Text;

namespace PerfOps.Reports;

/// <summary>One kind of report file. Its content depends on the results alone: not on the time, not on the culture.</summary>
internal interface IReportFormat
{
    string Name { get; }

    /// <summary>How a file's name ends, in lower case.</summary>
    IReadOnlyList<string> Extensions { get; }

    void Write(Report report, Stream file);
}

/// <summary>A format that is text, and so can go to a string as well.</summary>
internal abstract class TextFormat : IReportFormat
{
    public abstract string Name { get; }

    public abstract IReadOnlyList<string> Extensions { get; }

    public abstract string Render(Report report);

    public virtual void Write(Report report, Stream file) => file.Write(Encoding.UTF8.GetBytes(Render(report)));
}
