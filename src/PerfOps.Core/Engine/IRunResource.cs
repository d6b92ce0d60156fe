using PerfOps.Engine.Steps;
using PerfOps.Results;

namespace PerfOps.Engine;

/// <summary>A step with connections that outlast a call, and perhaps with work that goes on between calls.</summary>
internal interface IRunResource : IStepAction
{
    /// <summary>Whether it must be open before any other rig sends.</summary>
    bool IsReceiver { get; }

    /// <returns>Why the run must not start, or null.</returns>
    Task<string?> OpenAsync(CancellationToken stop);

    /// <summary>A load is about to start. One rig serves several in turn, as a warm-up and a run.</summary>
    void BeginLoad(RunContext run) { }

    /// <summary>The load's last iteration has ended. Waits for what that left under way, unless the run is aborted.</summary>
    Task DrainAsync() => Task.CompletedTask;

    Run AddTo(Run run) => run;

    /// <summary>Ends in bounded time, however the run ended.</summary>
    /// <returns>What could not be undone.</returns>
    Task<IReadOnlyList<string>> CloseAsync();
}
