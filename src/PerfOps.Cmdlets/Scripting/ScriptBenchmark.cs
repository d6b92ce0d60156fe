using System.Diagnostics;
using System.Management.Automation;
using PerfOps.Benchmarks;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Scripts;
using PerfOps.Values;

namespace PerfOps.Scripting;

/// <summary>Times a script block in the user's own session, so that it sees their functions and variables.</summary>
internal sealed class ScriptBenchmark(string name, PortableScript script) : IBenchmark
{
    private readonly ScriptBlock block = script.Values.Count == 0 ? script.Block : ScriptBlock.Create(script.Body);
    private readonly ScriptBlock empty = ScriptBlock.Create("");

    public string Name => name;

    public StepOutcome Call(Iteration iteration) => Time(block, iteration);

    public TimeSpan? CallEmpty(Iteration iteration) => Time(empty, iteration).Duration;

    private StepOutcome Time(ScriptBlock timed, Iteration iteration)
    {
        var context = new StepContext(iteration);
        try
        {
            var start = Stopwatch.GetTimestamp();
            var (_, error) = CallerSessionInvoker.Invoke(
                timed,
                context,
                script.Values.Select(pair => new PSVariable(pair.Key, pair.Value))
            );
            return context.Outcome(
                Stopwatch.GetElapsedTime(start),
                error is null ? null : new StepFailure("Script error", error)
            );
        }
        catch (PipelineStoppedException error)
        {
            throw new OperationCanceledException(error.Message, error);
        }
    }
}
