namespace PerfOps.Platforms;

/// <summary>
/// What the operating system decides about programs, files and folders. Tests make another system's, so that its
/// behaviour runs everywhere.
/// </summary>
/// <param name="SystemFolder">Windows' System32.</param>
/// <param name="Variable">Reads the environment.</param>
internal sealed record Platform(bool IsWindows, string SystemFolder, Func<string, string?> Variable)
{
    private const int MaxReplaceTries = 7;

    private static readonly TimeSpan FirstReplacePause = TimeSpan.FromMilliseconds(20);

    public static Platform Current { get; } =
        new(OperatingSystem.IsWindows(), Environment.SystemDirectory, Environment.GetEnvironmentVariable);

    /// <summary>
    /// cmd.exe by its full path, since Windows would take a file of that name in the working folder first.
    /// </summary>
    public string WindowsShell => $@"{SystemFolder}\cmd.exe";

    public IEnumerable<string> ProgramFolders => (Variable("PATH") ?? "").Split(IsWindows ? ';' : ':');

    /// <summary>
    /// The files that a program's bare name may stand for. On Windows, "npm" is npm.cmd, and not the script for Unix
    /// that stands beside it.
    /// </summary>
    public IEnumerable<string> ProgramFiles(string name)
    {
        if (!IsWindows)
        {
            return [name];
        }

        string[] startable = [".exe", ".com", ".cmd", ".bat"];
        var hasExtension = startable.Any(extension => name.EndsWith(extension, StringComparison.OrdinalIgnoreCase));
        return hasExtension ? [name] : startable.Select(extension => name + extension);
    }

    /// <summary>
    /// A line for the shell that runs in a folder. cmd.exe cannot start on a share, and would run it in C:\Windows.
    /// </summary>
    public string LineIn(string folder, string line) =>
        IsWindows && folder.StartsWith(@"\\", StringComparison.Ordinal) ? $"pushd \"{folder}\" && {line}" : line;

    /// <summary>Whether a folder is where a scheduled task starts when nobody has given it another.</summary>
    public bool IsDefaultFolderOfTasks(string folder) =>
        IsWindows && folder.TrimEnd('\\').Equals(SystemFolder, StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Replaces a file. Windows refuses while another program has it open, as a virus scanner or an indexer does for a
    /// moment after each write, so there it is tried for about a second.
    /// </summary>
    public void Replace(Action move, Action<TimeSpan> pause)
    {
        for (var tries = 1; ; tries++)
        {
            try
            {
                move();
                return;
            }
            catch (Exception error) when (IsWindows && IsInUse(error))
            {
                if (tries == MaxReplaceTries)
                {
                    throw new IOException($"{error.Message} If a program such as Excel has it open, close it.", error);
                }

                pause(FirstReplacePause * Math.Pow(2, tries - 1));
            }
        }
    }

    // ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION. MoveFileEx reports an open target as ERROR_ACCESS_DENIED.
    private static bool IsInUse(Exception error) =>
        error is UnauthorizedAccessException || (error is IOException && (error.HResult & 0xFFFF) is 32 or 33);
}
