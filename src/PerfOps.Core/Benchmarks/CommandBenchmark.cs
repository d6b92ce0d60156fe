using System.ComponentModel;
using System.Diagnostics;
using PerfOps.Load;
using PerfOps.Text;

namespace PerfOps.Benchmarks;

/// <summary>Times a program from its start to its exit. Its output is read and thrown away.</summary>
/// <param name="words">A program and its arguments, or one line for the system's shell.</param>
internal sealed class CommandBenchmark(
    string name,
    IReadOnlyList<string> words,
    string folder,
    TimeSpan timeout,
    CancellationToken stop
) : IBenchmark
{
    public string Name => name;

    public StepOutcome Call(Iteration iteration) =>
        Run(words is [var line] ? Shell(line) : new ProcessStartInfo(words[0], words.Skip(1)));

    // Starting the program is part of what it costs. Starting a shell first is not.
    public TimeSpan? CallEmpty(Iteration iteration) => words.Count == 1 ? Run(Shell("exit 0")).Duration : null;

    private static ProcessStartInfo Shell(string line) =>
        OperatingSystem.IsWindows()
            ? new ProcessStartInfo("cmd.exe", $"/d /s /c \"{line}\"")
            : new ProcessStartInfo("/bin/sh", ["-c", line]);

    private StepOutcome Run(ProcessStartInfo start)
    {
        start.WorkingDirectory = folder;
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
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
                    ? new Failure("Timeout", $"It had not ended after {Durations.Format(timeout)}.")
                : process.ExitCode == 0 ? null
                : new Failure($"Exit code {process.ExitCode}");
            return new StepOutcome(failure) { Duration = duration };
        }
        catch (Win32Exception error)
        {
            return new StepOutcome(new Failure("Cannot start", error.Message))
            {
                Duration = Stopwatch.GetElapsedTime(began),
            };
        }
    }
}
