using PerfOps.Engine.Recording;
using PerfOps.Results;

namespace PerfOps.Engine;

/// <summary>
/// Something that a protocol keeps for a whole run, such as its connections, perhaps with work that goes on between
/// steps. It is opened before the plan's set-up, serves the warm-up and the measured load, and is closed last of all.
/// </summary>
internal interface ISessionResource
{
    /// <summary>Whether it must be open before any other resource sends.</summary>
    bool IsReceiver => false;

    /// <summary>Whether closing it may take a while, so that the result of a stopped run is saved first.</summary>
    bool HasTearDown => true;

    /// <summary>Those of its warnings that even one iteration shows, such as a cookie that was refused.</summary>
    IEnumerable<string> PlanWarnings => [];

    /// <returns>Null when it is ready.</returns>
    Task<SetupFailure?> OpenAsync(CancellationToken stop) => Task.FromResult<SetupFailure?>(null);

    /// <summary>Is called just before each load starts.</summary>
    void BeginLoad(LoadContext run) { }

    /// <summary>Adds the protocol's own figures to those of the load that is under way. From any thread.</summary>
    LiveCounters AddTo(LiveCounters live) => live;

    /// <summary>Waits for what the load's iterations have left under way, unless the run is aborted.</summary>
    Task DrainAsync() => Task.CompletedTask;

    /// <summary>Adds the protocol's own figures and warnings to those of the load that has just drained.</summary>
    Run AddTo(Run run) => run;

    /// <summary>Ends in bounded time, however the run ended, and also if it was never opened.</summary>
    /// <returns>Warnings about what could not be undone.</returns>
    Task<IReadOnlyList<string>> CloseAsync() => Task.FromResult<IReadOnlyList<string>>([]);
}
