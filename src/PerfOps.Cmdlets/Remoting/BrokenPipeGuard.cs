using System.Runtime.ExceptionServices;

namespace PerfOps.Remoting;

/// <summary>
/// When a command meets an SSH session that has died, PowerShell 7.6 writes to the dead pipe on a thread of its own,
/// and the exception would end the process with the result in it. The session is marked broken by then.
/// </summary>
internal static class BrokenPipeGuard
{
    private const string Transport = "System.Management.Automation.Remoting.Client.";

    private static int isInstalled;

    public static void Install()
    {
        if (Interlocked.Exchange(ref isInstalled, 1) == 1)
        {
            return;
        }

        try
        {
            ExceptionHandling.SetUnhandledExceptionHandler(error =>
                error is IOException or ObjectDisposedException
                && error.StackTrace?.Contains(Transport, StringComparison.Ordinal) == true
            );
        }
        catch (InvalidOperationException)
        {
            // A process has one handler, and this one has its own. The checkpoint is what remains of a run.
        }
    }
}
