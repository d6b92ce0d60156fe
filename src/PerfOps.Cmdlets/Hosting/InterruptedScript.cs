namespace PerfOps.Hosting;

/// <summary><c>pwsh -File</c> exits with 0 when Ctrl+C ends its script, which would make a cancelled gate look passed.</summary>
internal static class InterruptedScript
{
    private const int ExitCode = 130;

    public static void FailOnExit()
    {
        var arguments = Environment.GetCommandLineArgs();
        var runsOneScript =
            arguments.Any(argument => argument.EndsWith(".ps1", StringComparison.OrdinalIgnoreCase))
            && !arguments.Any(argument => argument.StartsWith("-noe", StringComparison.OrdinalIgnoreCase));
        if (runsOneScript)
        {
            AppDomain.CurrentDomain.ProcessExit += (_, _) =>
                Environment.ExitCode = Environment.ExitCode == 0 ? ExitCode : Environment.ExitCode;
        }
    }
}
