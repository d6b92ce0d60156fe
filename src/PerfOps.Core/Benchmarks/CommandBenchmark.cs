using System.ComponentModel;
using System.Diagnostics;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Platforms;
using PerfOps.Text;

namespace PerfOps.Benchmarks;

/// <summary>Times a program from its start to its exit. Its output is read and thrown away.</summary>
/// <param name="program">What is started: the full path of the first word, or the shell for a line.</param>
/// <param name="words">A program and its arguments, or one line for the system's shell.</param>
internal sealed class CommandBenchmark(
    string name,
    string program,
    IReadOnlyList<string> words,
    string folder,
    TimeSpan timeout,
    CancellationToken stop
) : IBenchmark
{
    public string Name => name;

    public StepOutcome Call(Iteration iteration) =>
        Run(words is [var line] ? Shell(line) : new ProcessStartInfo(program, words.Skip(1)));

    // Starting the program is part of what it costs. Starting a shell first is not.
    public TimeSpan? CallEmpty(Iteration iteration) => words.Count == 1 ? Run(Shell("exit 0")).Duration : null;

    private ProcessStartInfo Shell(string line) =>
        OperatingSystem.IsWindows()
            ? new ProcessStartInfo(program, $"/d /s /c \"{Platform.Current.LineIn(folder, line)}\"")
            : new ProcessStartInfo(program, ["-c", line]);

    private StepOutcome Run(ProcessStartInfo start)
    {
        start.WorkingDirectory = folder;

        // Some programs read their folder from this variable, which PowerShell leaves as it was when it started.
        start.Environment["PWD"] = folder;
        start.RedirectStandardInput = true;
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(timeout);
        var began = Stopwatch.GetTimestamp();
        try
        {
            using var process = Process.Start(start)!;
            using var killer = deadline.Token.Register(() => process.Kill(entireProcessTree: true));
            using var output = process.StandardOutput;
            using var errors = process.StandardError;
            process.StandardInput.Close();
            _ = output.BaseStream.CopyToAsync(Stream.Null, CancellationToken.None);
            _ = errors.BaseStream.CopyToAsync(Stream.Null, CancellationToken.None);
            process.WaitForExit();
            var duration = Stopwatch.GetElapsedTime(began);
            stop.ThrowIfCancellationRequested();
            var failure =
                deadline.IsCancellationRequested
                    ? new StepFailure("Timeout", $"It had not ended after {Durations.Format(timeout)}.")
                : process.ExitCode == 0 ? null
                : new StepFailure($"Exit code {process.ExitCode}");
            return new StepOutcome(failure) { Duration = duration };
        }
        catch (Win32Exception error)
        {
            return new StepOutcome(new StepFailure("Cannot start", error.Message))
            {
                Duration = Stopwatch.GetElapsedTime(began),
            };
        }
    }
}
