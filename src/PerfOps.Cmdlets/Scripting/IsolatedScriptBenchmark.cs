using PerfOps.Benchmarks;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Scripts;
using PerfOps.Values;

namespace PerfOps.Scripting;

/// <summary>Times a script block in a runspace of its own, so that two can run at the same moment.</summary>
internal sealed class IsolatedScriptBenchmark(string name, PortableScript script, string folder, CancellationToken stop)
    : IBenchmark,
        IDisposable
{
    private readonly ScriptWorker worker = new([script], folder);

    public string Name => name;

    public StepOutcome Call(Iteration iteration)
    {
        var context = new StepContext(iteration);
        var run = worker.RunAsync(script, context, stop).GetAwaiter().GetResult();
        return context.Outcome(run.Elapsed, run.Error);
    }

    // The worker times the script from inside.
    public TimeSpan? CallEmpty(Iteration iteration) => null;

    public void Dispose() => worker.Dispose();
}
