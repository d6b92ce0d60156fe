using PerfOps.Gates;

namespace PerfOps.Gating;

/// <summary>
/// An uncaught error makes pwsh exit with 1, whatever it was. Asking the host to exit would close a prompt and could not
/// be caught, so the code is refined as the process ends, and only if it is 1.
/// </summary>
internal static class GateExitCode
{
    private static int refined = 1;

    static GateExitCode() =>
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
            Environment.ExitCode = Environment.ExitCode == 1 ? refined : Environment.ExitCode;

    /// <param name="errorId">Null when a gate starts, and has not failed yet.</param>
    public static void Note(string? errorId) =>
        refined = errorId?.Split(',')[0] switch
        {
            null or $"PerfOps.{nameof(RefusalKind.GateFailed)}" => 1,
            $"PerfOps.{nameof(RefusalKind.Aborted)}" => 3,
            _ => 2,
        };
}
