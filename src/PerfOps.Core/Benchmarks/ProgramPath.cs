namespace PerfOps.Benchmarks;

/// <summary>
/// Finds a program by its bare name. .NET would look first in the folder where the process started, which is not
/// PowerShell's location.
/// </summary>
internal static class ProgramPath
{
    private const UnixFileMode Executable =
        UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    /// <summary>Looks on PATH, then in the working folder, then beside this process. Null when it is nowhere.</summary>
    public static string? Find(string name, string folder)
    {
        string[] places =
        [
            .. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator),
            folder,
            Path.GetDirectoryName(Environment.ProcessPath) ?? folder,
        ];
        string[] names = OperatingSystem.IsWindows() ? [name + ".exe", name] : [name];
        return places
            .SelectMany(place => names.Select(file => Path.Combine(folder, place.Trim('"'), file)))
            .FirstOrDefault(CanRun);
    }

    private static bool CanRun(string path) =>
        File.Exists(path) && (OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & Executable) != 0);
}
