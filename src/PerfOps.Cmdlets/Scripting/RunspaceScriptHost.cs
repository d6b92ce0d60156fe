using System.Collections.Concurrent;
using System.Diagnostics;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Protocols.Scripts;
using PerfOps.Scripts;
using PerfOps.Values;

namespace PerfOps.Scripting;

/// <summary>Runs a plan's scripts in parallel, on as many workers as are needed at once.</summary>
internal sealed class RunspaceScriptHost(Plan plan, string folder) : IScriptHost, IDisposable
{
    // Each is a runspace and a thread. Beyond this, a step waits its turn, which shows as lag.
    private const int MaxWorkers = 500;

    private readonly SemaphoreSlim places = new(MaxWorkers);
    private readonly ConcurrentStack<ScriptWorker> idle = new();
    private readonly List<PortableScript> scripts =
    [
        .. plan
            .AllSteps.OfType<ScriptStep>()
            .Select(step => step.Script)
            .Concat(plan.Watch.Select(target => target.Script))
            .OfType<PortableScript>(),
    ];

    public Task PrepareAsync(int workers, CancellationToken cancellation) =>
        Task.Run(
            () =>
            {
                while (idle.Count < Math.Min(workers, MaxWorkers) && !cancellation.IsCancellationRequested)
                {
                    idle.Push(new ScriptWorker(scripts, folder));
                }
            },
            CancellationToken.None
        );

    public IStepAction Step(IScript script) =>
        new Call(this, (PortableScript)script, (run, context) =>
            context.Outcome(
                run.Elapsed,
                run.Error
                    ?? (run.Output is [.., { BaseObject: false }] ? new StepFailure("Script returned $false") : null)
            )
        );

    public IStepAction Probe(IScript script) => new Call(this, (PortableScript)script, (run, context) =>
        {
            var outcome = context.Outcome(run.Elapsed, run.Error);
            List<MetricSample> readings =
            [
                .. outcome.MetricSamples ?? [],
                .. run.Output.SelectMany(WatchScriptOutput.Readings),
            ];
            return outcome with { MetricSamples = readings.Count == 0 ? null : readings };
        });

    public void Dispose()
    {
        while (idle.TryPop(out var worker))
        {
            worker.Dispose();
        }

        places.Dispose();
    }

    private async Task<(ScriptRun Run, TimeSpan Waited)> Run(
        PortableScript script,
        StepContext context,
        CancellationToken cancellation
    )
    {
        var asked = Stopwatch.GetTimestamp();
        var hadToWait = idle.IsEmpty;
        await places.WaitAsync(cancellation);
        ScriptWorker? worker = null;
        try
        {
            worker = idle.TryPop(out var ready)
                ? ready
                : await Task.Run(() => new ScriptWorker(scripts, folder), cancellation);
            var waited = hadToWait ? Stopwatch.GetElapsedTime(asked) : TimeSpan.Zero;
            var run = await worker.RunAsync(script, context, cancellation);
            idle.Push(worker);
            worker = null;
            return (run, waited);
        }
        finally
        {
            worker?.Dispose();
            places.Release();
        }
    }

    private sealed class Call(
        RunspaceScriptHost host,
        PortableScript script,
        Func<ScriptRun, StepContext, StepOutcome> judge
    ) : IStepAction
    {
        public async ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation)
        {
            var context = new StepContext(iteration);
            var (run, waited) = await host.Run(script, context, cancellation);
            return judge(run, context) with { Waited = waited };
        }
    }
}
