using PerfOps.Results;
using PerfOps.Storage;

namespace PerfOps.Hosting;

/// <summary>Saves a fresh result among the recent ones and to -OutFile, and holds back what went wrong until asked.</summary>
internal sealed class ResultKeeper(string? outFile, CancellationToken stopped)
{
    private string? recentFile;

    /// <summary>Why the result is not among the recent ones.</summary>
    public string? RecentProblem { get; private set; }

    public string? OutFileProblem { get; private set; }

    /// <summary>Never throws. A second call replaces what the first one saved.</summary>
    public PerfResult Save(PerfResult result)
    {
        var isFirst = recentFile is null;
        OutFileProblem = outFile is null ? null : Attempt(() => AtomicFile.Write(outFile, ResultFile.Write(result)));
        RecentProblem = Attempt(() => recentFile = RecentResults.ForCurrentUser().Save(result, recentFile));
        if (OutFileProblem is not null && RecentProblem is null)
        {
            OutFileProblem += " The result is safe: Import-PerfResult -Last opens it.";
        }

        // PowerShell's own streams are closed by now.
        if (stopped.IsCancellationRequested && isFirst && RecentProblem is null && !Console.IsErrorRedirected)
        {
            Console.Error.WriteLine("PerfOps: stopped. Import-PerfResult -Last opens what was measured so far.");
        }

        return result;
    }

    private static string? Attempt(Action write)
    {
        try
        {
            write();
            return null;
        }
        catch (PerfOpsException error)
        {
            return error.Message;
        }
    }
}
