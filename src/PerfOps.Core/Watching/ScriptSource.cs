using PerfOps.Load;

namespace PerfOps.Watching;

/// <summary>Takes readings from a user's script.</summary>
internal sealed class ScriptSource(IStep script, Crowd crowd) : IResourceSource
{
    private readonly VirtualUser user = new(0);
    private long calls;

    public string Description => "the script";

    public async Task<IReadOnlyList<Reading>> ReadAsync(CancellationToken cancellation)
    {
        var outcome = await script.RunAsync(new Iteration(crowd, user, ++calls, seed: 0), cancellation);
        return outcome.Failure is { } failure
            ? throw new PerfOpsException(crowd.Redact(failure.ToString()))
            : outcome.Readings
                ?? throw new PerfOpsException("It returned nothing. Return a number, or a table of names and numbers.");
    }

    public void Dispose() { }
}
