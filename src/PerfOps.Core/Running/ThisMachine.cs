using System.Runtime.InteropServices;
using PerfOps.Results;

namespace PerfOps.Running;

/// <summary>Describes the machine that makes the load, from local sources alone.</summary>
internal static class ThisMachine
{
    private static readonly string[] CommitVariables = ["GITHUB_SHA", "BUILD_SOURCEVERSION", "CI_COMMIT_SHA"];

    /// <param name="folder">A folder in the checkout under test, or null.</param>
    public static RunEnvironment Describe(string? folder) =>
        new(
            Environment.MachineName,
            RuntimeInformation.OSDescription,
            RuntimeInformation.OSArchitecture.ToString(),
            Processor(),
            Environment.ProcessorCount,
            GC.GetGCMemoryInfo().TotalAvailableMemoryBytes,
            CommitVariables
                .Select(Environment.GetEnvironmentVariable)
                .FirstOrDefault(value => !string.IsNullOrEmpty(value))
                ?? GitHead.Find(folder),
            typeof(ThisMachine).Assembly.GetName().Version?.ToString(3)
        );

    private static string? Processor()
    {
        try
        {
            // A Raspberry Pi names itself under "Model".
            return File.Exists("/proc/cpuinfo")
                ? File.ReadLines("/proc/cpuinfo")
                    .Select(line => line.Split(':', 2, StringSplitOptions.TrimEntries))
                    .FirstOrDefault(pair => pair is ["model name" or "Model", _])
                    ?[1]
                : Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
