using System.Text;

namespace PerfOps.Reports.Model;

/// <summary>A format that is text, and so can go to a string as well.</summary>
internal abstract class TextReportFormat : IReportFormat
{
    public abstract string Name { get; }

    public abstract IReadOnlyList<string> Extensions { get; }

    public abstract string Render(Report report);

    public virtual void Write(Report report, Stream file) => file.Write(Encoding.UTF8.GetBytes(Render(report)));
}
