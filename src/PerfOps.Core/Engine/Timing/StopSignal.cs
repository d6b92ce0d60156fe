using System.Collections.Immutable;

namespace PerfOps.Engine.Timing;

/// <summary>The two ways in which a load ends early. The first reason stands. Thread-safe.</summary>
internal sealed class StopSignal : IDisposable
{
    private readonly CancellationTokenSource closing = new();
    private readonly CancellationTokenSource abort = new();
    private ImmutableHashSet<string> stoppedScenarios = ImmutableHashSet.Create<string>(
        StringComparer.OrdinalIgnoreCase
    );
    private string? reason;

    public string? Reason => reason;

    /// <summary>No new iteration may start.</summary>
    public CancellationToken Closing => closing.Token;

    /// <summary>What is in flight is to be interrupted too.</summary>
    public CancellationToken Aborted => abort.Token;

    /// <summary>Ends the load because its work is done, which is no abort.</summary>
    public void Finish() => Signal(null, closing);

    public void Close(string why) => Signal(why, closing);

    /// <summary>Lets no new iteration of one scenario start. The load goes on, and ends with this reason.</summary>
    public void CloseScenario(string scenario, string why)
    {
        ImmutableInterlocked.Update(ref stoppedScenarios, names => names.Add(scenario));
        Signal(why);
    }

    public bool IsStopped(string scenario) => !stoppedScenarios.IsEmpty && stoppedScenarios.Contains(scenario);

    public void Abort(string why) => Signal(why, closing, abort);

    public void Dispose()
    {
        closing.Dispose();
        abort.Dispose();
    }

    private void Signal(string? why, params ReadOnlySpan<CancellationTokenSource> sources)
    {
        Interlocked.CompareExchange(ref reason, why, null);
        try
        {
            foreach (var source in sources)
            {
                source.Cancel();
            }
        }
        catch (ObjectDisposedException)
        {
            // A script that outlived its timeout may speak after the run is over.
        }
    }
}
