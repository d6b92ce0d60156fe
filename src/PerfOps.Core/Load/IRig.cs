using System.Collections.Concurrent;
using PerfOps.Results;

namespace PerfOps.Load;

/// <summary>A step with connections that outlast a call, and perhaps with work that goes on between calls.</summary>
internal interface IRig : IStep
{
    /// <summary>Whether it must be open before any other rig sends.</summary>
    bool Receives { get; }

    /// <returns>Why the run must not start, or null.</returns>
    Task<string?> OpenAsync(CancellationToken stop);

    /// <summary>A load is about to start. One rig serves several in turn, as a warm-up and a run.</summary>
    void Attach(RunParts run) { }

    /// <summary>The load's last iteration has ended. Waits for what that left under way, unless the run is aborted.</summary>
    Task DrainAsync() => Task.CompletedTask;

    Run AddTo(Run run) => run;

    /// <summary>Ends in bounded time, however the run ended.</summary>
    /// <returns>What could not be undone.</returns>
    Task<IReadOnlyList<string>> CloseAsync();
}

/// <summary>A step of a plan that runs on a rig.</summary>
internal interface IRigged
{
    IRig Build(RigHost host);
}

/// <summary>What the rigs of one run share.</summary>
/// <param name="ClockOffset">What to add to this machine's clock to get the one that all hosts of the run go by.</param>
internal sealed record RigHost(TimeProvider Time, Func<string, string> Redact, TimeSpan ClockOffset = default)
{
    /// <summary>The things on the target that one of them has made.</summary>
    public ConcurrentDictionary<string, bool> Made { get; } = new();
}
