using PerfOps.Results;
using PerfOps.Storage;

namespace PerfOps.Runtime;

/// <summary>
/// Saves a fresh result among the recent ones and to -OutFile, and holds back what went wrong until asked.
/// </summary>
internal sealed class ResultWriter(string? outFile, CancellationToken stopped)
{
    private readonly Lock gate = new();
    private string? recentFile;

    /// <summary>The latest result that it was given, other than a checkpoint.</summary>
    public PerfResult? Saved { get; private set; }

    /// <summary>Why the result is not among the recent ones.</summary>
    public PerfOpsException? RecentFailure { get; private set; }

    public PerfOpsException? OutFileFailure { get; private set; }

    /// <summary>The files that hold the result.</summary>
    public IEnumerable<string> SavedFiles =>
        new[] { OutFileFailure is null ? outFile : null, RecentFailure is null ? recentFile : null }.OfType<string>();

    /// <summary>Never throws. A second call replaces what the first one saved.</summary>
    public PerfResult Save(PerfResult result)
    {
        var isFirst = Saved is null;
        lock (gate)
        {
            Saved = result;
            Write(result);
        }

        // PowerShell's own streams are closed by now.
        if (stopped.IsCancellationRequested && isFirst && RecentFailure is null)
        {
            Console.Error.WriteLine("PerfOps: stopped. Import-PerfResult -Last opens what was measured so far.");
        }

        return result;
    }

    /// <summary>Does nothing once there is a result.</summary>
    public void SaveCheckpoint(PerfResult soFar)
    {
        lock (gate)
        {
            if (Saved is null)
            {
                Write(soFar);
            }
        }
    }

    private void Write(PerfResult result)
    {
        OutFileFailure = outFile is null ? null : Attempt(() => AtomicFile.Write(outFile, ResultFile.Write(result)));
        RecentFailure = Attempt(() => recentFile = RecentResults.ForCurrentUser().Save(result, recentFile));
        if (OutFileFailure is not null && RecentFailure is null)
        {
            OutFileFailure = new PerfOpsException(
                $"{OutFileFailure.Message} The result is safe: Import-PerfResult -Last opens it."
            );
        }
    }

    private static PerfOpsException? Attempt(Action write)
    {
        try
        {
            write();
            return null;
        }
        catch (PerfOpsException error)
        {
            return error;
        }
    }
}
