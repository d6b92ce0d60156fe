using System.Collections.Concurrent;
using System.Management.Automation;
using PerfOps.Monitoring.Live;
using PerfOps.Text;

namespace PerfOps.Runtime;

/// <summary>Shows a bar at a prompt, and a plain line every few seconds in a CI log.</summary>
internal sealed class ProgressDisplay(PSCmdlet cmdlet, string name, TimeProvider time)
{
    private const int ActivityId = 5099;

    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(5);
    private static readonly string[] CiVariables =
    [
        "CI",
        "GITHUB_ACTIONS",
        "TF_BUILD",
        "JENKINS_URL",
        "TEAMCITY_VERSION",
    ];

    private readonly bool isCi = CiVariables
        .Select(Environment.GetEnvironmentVariable)
        .Any(value => value?.ToUpperInvariant() is not (null or "" or "0" or "FALSE"));

    private readonly ConcurrentQueue<string> announcements = new();
    private long loggedAt = time.GetTimestamp();

    /// <summary>
    /// Has a line shown with the next progress. Only this may be called from outside the pipeline thread.
    /// </summary>
    public void Announce(string text) => announcements.Enqueue(text);

    /// <summary>Does nothing after Ctrl+C, so that the caller can still save its result.</summary>
    public void Show(RunProgress progress)
    {
        try
        {
            if (!cmdlet.Stopping)
            {
                Write(progress);
            }
        }
        catch (PipelineStoppedException) when (cmdlet.Stopping)
        {
            // Ctrl+C came between the look and the writing.
        }
    }

    private void Write(RunProgress progress)
    {
        WriteAnnouncements();
        if (!isCi)
        {
            cmdlet.WriteProgress(Bar(progress.ToString(), (int)(progress.Share * 100), ProgressRecordType.Processing));
        }
        else if (time.GetElapsedTime(loggedAt) >= LogInterval)
        {
            loggedAt = time.GetTimestamp();
            WriteLine(progress.ToString());
        }
    }

    public void Close()
    {
        WriteAnnouncements();
        if (!isCi)
        {
            cmdlet.WriteProgress(Bar("done", 100, ProgressRecordType.Completed));
        }
    }

    private void WriteAnnouncements()
    {
        while (!cmdlet.Stopping && announcements.TryDequeue(out var text))
        {
            WriteLine(text);
        }
    }

    private void WriteLine(string text) =>
        cmdlet.WriteInformation(
            new HostInformationMessage { Message = LogText.Line($"PerfOps {name}: {text}") },
            ["PSHOST"]
        );

    private static ProgressRecord Bar(string status, int percent, ProgressRecordType type) =>
        new(ActivityId, "PerfOps", LogText.Line(status)) { PercentComplete = percent, RecordType = type };
}
