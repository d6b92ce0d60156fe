using PerfOps.Benchmarks;
using PerfOps.Parsing;
using PerfOps.Platforms;
using PerfOps.Values.Literals;

namespace PerfOps.Binding;

/// <summary>Reads a command: a program with its arguments, or one line for the shell.</summary>
internal static class CommandBinder
{
    /// <summary>The words as they were typed, though PowerShell reads those like 0.5s or 007 as numbers.</summary>
    public static List<string> Words(Field command, ValueSource source)
    {
        List<string> words =
        [
            .. command
                .Items()
                .Select(
                    (word, index) =>
                        word.Node is ScalarNode { Number: not null }
                            ? source.Item(index).SpellingOf(word.Text())
                            : word.Text()
                ),
        ];
        if (words.Count == 0 || string.IsNullOrWhiteSpace(words[0]))
        {
            throw command.Error("the command is empty.");
        }

        if (words is [var program, "-c", var line, ..] && Path.GetFileName(program) is "sh" or "dash" or "bash")
        {
            if (Inspect(command, line).NeedsBash && Path.GetFileName(program) != "bash")
            {
                throw NeedsBash(command);
            }
        }

        return words;
    }

    /// <summary>The shell that runs a line to its end. A line that none would is refused.</summary>
    public static string ShellFor(Field command, string line, string folder)
    {
        if (OperatingSystem.IsWindows())
        {
            return Platform.Current.WindowsShell;
        }

        return Inspect(command, line).NeedsBash
            ? ProgramPath.Find("bash", folder) ?? throw NeedsBash(command)
            : "/bin/sh";
    }

    /// <summary>The full path of a program, from the PowerShell location.</summary>
    public static string Locate(string program, PathResolver paths) =>
        Path.GetFileName(program) == program
            ? ProgramPath.Find(program, paths.Folder) ?? Path.Combine(paths.Folder, program)
            : paths.Resolve(program);

    private static ShellLine Inspect(Field command, string text)
    {
        var line = new ShellLine(text);
        if (line.LeavesBackgroundJob)
        {
            throw command.Error(
                "'&' sends a command to the background, where neither its time nor its exit code is seen. Remove it, "
                    + "put it in quotes if it is part of an argument, or end the line with 'wait $!'."
            );
        }

        return line;
    }

    private static PerfOpsException NeedsBash(Field command) =>
        command.Error("'&>' and '|&' need bash. For sh, write '> file 2>&1' and '2>&1 |'.");
}
