using PerfOps.Benchmarks;
using PerfOps.Documents;
using PerfOps.Load;
using PerfOps.Scripting;

namespace PerfOps.Binding;

/// <summary>Makes something to time from a script block or a command.</summary>
internal static class BenchmarkBinder
{
    public static IBenchmark Bind(string name, Field what, Arguments arguments, StopSignal stop) =>
        what.Node switch
        {
            ObjectNode { Value: PortableScript script } when arguments["Timeout"] is null => new ScriptBenchmark(
                name,
                script
            ),
            ObjectNode { Value: PortableScript } => throw new PerfOpsException(
                "-Timeout applies to commands. A script block runs in your session and cannot be cut off."
            ),
            ListNode { Items.Count: 0 } => throw what.Error("the command is empty."),
            _ => new CommandBenchmark(
                name,
                [.. what.Items().Select(word => word.Text())],
                arguments.Folder,
                arguments["Timeout"]?.PositiveDuration() ?? TimeSpan.FromMinutes(10),
                stop.Aborted
            ),
        };
}
