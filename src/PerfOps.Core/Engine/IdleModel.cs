using PerfOps.Plans;

namespace PerfOps.Engine;

/// <summary>Starts nothing, and only keeps the time for a rig that receives.</summary>
internal sealed class IdleModel(LoadShape load, RunContext run) : ILoadModel
{
    public TimeSpan End { get; private set; } = load.Duration;

    public long? WantedBefore(TimeSpan moment) => null;

    public async Task RunAsync()
    {
        await run.Clock.WaitUntil(End, run.Stop.Closing);
        End = run.Clock.Now < End ? run.Clock.Now : End;
    }
}
