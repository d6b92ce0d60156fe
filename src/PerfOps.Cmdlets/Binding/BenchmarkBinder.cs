using PerfOps.Benchmarks;
using PerfOps.Engine.Timing;
using PerfOps.Parsing;
using PerfOps.Scripting;
using PerfOps.Values;

namespace PerfOps.Binding;

/// <summary>Makes something to time from a script block or a command.</summary>
/// <param name="timeout">For a command; null when none was given.</param>
internal sealed class BenchmarkBinder(CmdletContext context, TimeSpan? timeout, StopSignal stop)
{
    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromMinutes(10);

    public IBenchmark Bind(string name, Field work)
    {
        if (work.Node is not ObjectNode { Value: PortableScript script })
        {
            return BindCommand(name, work);
        }

        if (timeout is not null)
        {
            throw new PerfOpsException(
                "-Timeout applies to commands. A script block runs in your session and cannot be cut off."
            );
        }

        return new ScriptBenchmark(name, script);
    }

    private CommandBenchmark BindCommand(string name, Field command)
    {
        // A field has a path only as an entry of a table, such as a variant.
        var parameter = context.SourceOf(command.At.Source.TrimStart('-'));
        var source = command.Path.Length == 0 ? parameter : parameter.Entry(command.Path);
        var words = CommandBinder.Words(command, source);
        var folder = context.Paths.Folder;
        var program = words is [var line]
            ? CommandBinder.ShellFor(command, line, folder)
            : CommandBinder.Locate(words[0], context.Paths);
        context.Verbose($"'{name}' runs the program {program} in {folder}.");
        return new CommandBenchmark(name, program, words, folder, timeout ?? DefaultTimeout, stop.Aborted);
    }
}
