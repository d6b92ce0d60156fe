using PerfOps.Benchmarks;
using PerfOps.Engine.Timing;
using PerfOps.Parsing;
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
            _ => BindCommand(name, what, arguments, stop),
        };

    private static CommandBenchmark BindCommand(string name, Field command, Arguments arguments, StopSignal stop)
    {
        // A field has a path only as an entry of a table, such as a variant.
        var parameter = arguments.SourceOf(command.At.Source.TrimStart('-'));
        var source = command.Path.Length == 0 ? parameter : parameter.Entry(command.Path);
        var words = CommandBinder.Words(command, source);
        var program = words is [var line]
            ? CommandBinder.ShellFor(command, line, arguments.Folder)
            : CommandBinder.Locate(words[0], arguments);
        var timeout = arguments["Timeout"]?.PositiveDuration() ?? TimeSpan.FromMinutes(10);
        return new CommandBenchmark(name, program, words, arguments.Folder, timeout, stop.Aborted);
    }
}
