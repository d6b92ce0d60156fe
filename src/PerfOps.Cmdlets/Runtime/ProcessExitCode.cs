using System.Runtime.InteropServices;
using PerfOps.Gates;

namespace PerfOps.Runtime;

/// <summary>
/// Corrects the exit code of pwsh as its process ends. Left alone, pwsh exits with 1 for every uncaught error, and
/// with 0 after Ctrl+C or an error that a preference silenced. Asking the host to exit would close a prompt instead,
/// and could not be caught.
/// </summary>
internal static class ProcessExitCode
{
    private const int Interrupted = 130;

    private static readonly string[] ScriptOptions = ["File", "CommandWithArgs", "cwa", "EncodedCommand", "ec"];
    private static readonly bool IsBatch = RunsOneScript(Environment.GetCommandLineArgs());
    private static readonly Lock Registering = new();

    // Kept for the life of the process, since a registration that is collected stops working.
    private static PosixSignalRegistration? interrupt;
    private static int gateCode = 1;
    private static int? codeInPlaceOfZero;

    static ProcessExitCode() => AppDomain.CurrentDomain.ProcessExit += (_, _) => Correct();

    /// <summary>From now on, a script that Ctrl+C ends does not exit with 0, whatever it is doing then.</summary>
    public static void WatchForInterrupt()
    {
        lock (Registering)
        {
            if (IsBatch)
            {
                interrupt ??= PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => codeInPlaceOfZero = Interrupted);
            }
        }
    }

    /// <summary>Notes how the latest gate ended, which is what an exit code of 1 is refined to.</summary>
    /// <param name="errorId">Null when a gate starts, and has not failed yet.</param>
    public static void NoteGate(string? errorId) =>
        gateCode = errorId?.Split(',')[0] switch
        {
            null or $"PerfOps.{nameof(GateFailureKind.GateFailed)}" => 1,
            $"PerfOps.{nameof(GateFailureKind.Aborted)}" => 3,
            _ => 2,
        };

    /// <summary>Keeps a script from exiting with 0, though it will go on as if the gate had passed.</summary>
    /// <returns>Whether the process runs a script, and so has an exit code that someone reads.</returns>
    public static bool FailInTheEnd()
    {
        if (IsBatch)
        {
            codeInPlaceOfZero ??= gateCode;
        }

        return IsBatch;
    }

    // A script or a command on the command line, or input from a file or a pipe, and no prompt after it.
    private static bool RunsOneScript(string[] commandLine)
    {
        var ownArguments = commandLine.Skip(1).TakeWhile(argument => !StartsScript(argument)).ToList();
        var staysOpen = ownArguments.Exists(argument => IsOption(argument, "NoExit", shortest: 3));
        return !staysOpen && (ownArguments.Count < commandLine.Length - 1 || Console.IsInputRedirected);
    }

    private static bool StartsScript(string argument) =>
        argument.EndsWith(".ps1", StringComparison.OrdinalIgnoreCase)
        || ScriptOptions.Any(option => IsOption(argument, option, shortest: 1));

    // pwsh takes any start of an option's name that is long enough to be unique.
    private static bool IsOption(string argument, string name, int shortest)
    {
        var typed = argument.TrimStart('-');
        return argument.StartsWith('-')
            && typed.Length >= shortest
            && name.StartsWith(typed, StringComparison.OrdinalIgnoreCase);
    }

    private static void Correct() =>
        Environment.ExitCode = Environment.ExitCode switch
        {
            0 => codeInPlaceOfZero ?? 0,
            1 => gateCode,
            var other => other,
        };
}
