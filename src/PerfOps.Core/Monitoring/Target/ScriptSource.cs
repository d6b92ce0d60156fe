using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;

namespace PerfOps.Monitoring.Target;

/// <summary>Takes readings from a user's script.</summary>
internal sealed class ScriptSource(IStepAction script, VirtualUserPool userPool) : IResourceSource
{
    private readonly VirtualUser user = new(0);
    private long calls;

    public string Description => "the script";

    public async Task<IReadOnlyList<MetricSample>> ReadAsync(CancellationToken cancellation)
    {
        calls++;
        var outcome = await script.RunAsync(new Iteration(userPool, user, calls, seed: 0), cancellation);

        if (outcome.Failure is { } failure)
        {
            throw new PerfOpsException(userPool.Redact(failure.ToString()));
        }

        return outcome.MetricSamples
            ?? throw new PerfOpsException("It returned nothing. Return a number, or a table of names and numbers.");
    }

    public void Dispose() { }
}
