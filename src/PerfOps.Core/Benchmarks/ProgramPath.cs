using PerfOps.Platforms;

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
    public static string? Find(string name, string folder, Platform? platform = null)
    {
        platform ??= Platform.Current;
        string[] places =
        [
            .. platform.ProgramFolders,
            folder,
            Path.GetDirectoryName(Environment.ProcessPath) ?? folder,
        ];
        var names = platform.ProgramFiles(name);
        return places
            .SelectMany(place => names.Select(file => Path.Combine(folder, place.Trim('"'), file)))
            .FirstOrDefault(path => platform.IsWindows ? File.Exists(path) : CanRun(path));
    }

    private static bool CanRun(string path) =>
        File.Exists(path) && (OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & Executable) != 0);
}
