using PerfOps.Results;
using PerfOps.Storage;

namespace PerfOps.Hosting;

/// <summary>Saves a fresh result among the recent ones and to -OutFile, and holds back what went wrong until asked.</summary>
internal sealed class ResultKeeper(string? outFile)
{
    /// <summary>Why the result is not among the recent ones.</summary>
    public string? RecentProblem { get; private set; }

    public string? OutFileProblem { get; private set; }

    public void Save(PerfResult result)
    {
        OutFileProblem = outFile is null ? null : Attempt(() => AtomicFile.Write(outFile, ResultFile.Write(result)));
        RecentProblem = Attempt(() => RecentResults.ForCurrentUser().Save(result));
        if (OutFileProblem is not null && RecentProblem is null)
        {
            OutFileProblem += " The result is safe: Import-PerfResult -Last opens it.";
        }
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
