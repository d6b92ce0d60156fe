using PerfOps.Formats.AccessLogs.Layouts;
using PerfOps.Storage;

namespace PerfOps.Formats.AccessLogs;

/// <summary>One pass over the files of a log, which counts the lines that hold no request.</summary>
internal sealed class LogPass(RequestVisitor visit, Action<string> warn, CancellationToken stop)
{
    private readonly HashSet<string> assumptions = [];
    private long requestCount;
    private long skippedCount;
    private string? firstSkipped;
    private bool isStopped;

    /// <returns>False when the visitor has asked to stop.</returns>
    public bool Read(string path, ILogLayout layout) => TextFile.Guard(path, () =>
        {
            var source = new ResultSource(path, warn);
            source.Stream(text => ReadLines(new LineReader(text, source.FileName), layout));
            if (layout.Assumption is { } assumption && assumptions.Add(assumption))
            {
                warn(assumption);
            }

            return !isStopped;
        });

    public void Finish(string description)
    {
        if (requestCount == 0)
        {
            throw new PerfOpsException(
                firstSkipped is null
                    ? $"{description} holds no request."
                    : $"No line of {description} holds a request in this format. The first is {firstSkipped}"
            );
        }

        if (skippedCount > 0)
        {
            warn(
                $"Skipped {NumberFormat.Count(skippedCount)} of "
                    + $"{NumberFormat.Plural(skippedCount + requestCount, "line")}, "
                    + $"which could not be read as a request. The first is {firstSkipped}"
            );
        }
    }

    private void ReadLines(LineReader lines, ILogLayout layout)
    {
        while (!isStopped && lines.Next(out var line))
        {
            // A log that was truncated while its server held it open starts with zeros.
            line = line.TrimStart('\0').Trim();
            var request = new LoggedRequest();
            if (layout.TakeHeading(line))
            {
                continue;
            }

            if (layout.TryRead(line, ref request) && request.TryNormalise())
            {
                stop.ThrowIfCancellationRequested();
                requestCount++;
                isStopped = !visit(request);
            }
            else if (!line.IsEmpty)
            {
                skippedCount++;
                firstSkipped ??= $"{lines.At}: {PrivateValues.SafeLine(line)}";
            }
        }
    }
}
