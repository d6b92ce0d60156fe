using PerfOps.Diagnosis.Sessions;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Execution;
using PerfOps.Monitoring.Target;
using PerfOps.Results;

namespace PerfOps.Comparison.FreshPairs;

/// <summary>A fresh process of one version, with its session. Whatever ends it early ends the test.</summary>
internal sealed class PairSide(
    string name,
    ServiceVersion version,
    RoundLoad load,
    FeedPositions feeds,
    long seed,
    StopSignal stop
) : IDisposable
{
    // A compiler that is at work takes all the time that it can get, which on a busy machine is a third of a core.
    private const double IdleShareOfCore = 0.15;
    private const int MaxIdleChecks = 20;

    private static readonly TimeSpan IdleCheck = TimeSpan.FromMilliseconds(50);

    private readonly RunSession session = new(load.Plan, version.Services, feeds, seed, stop);
    private readonly SteadyState steadyState = new();
    private readonly HashSet<string> answered = [];

    public bool IsWarm => steadyState.IsReached;

    /// <summary>The series that have had a success in the warm-up.</summary>
    public IReadOnlySet<string> Answered => answered;

    /// <summary>Whether it was the service itself that kept the session from opening.</summary>
    public bool HasFailedToStart { get; private set; }

    public ProcessorMeter StartMeter() => new(version.Service);

    public async Task OpenAsync()
    {
        if (stop.Reason is null && await session.OpenAsync() is { } failure)
        {
            HasFailedToStart = failure.IsTargetAbsent && stop.Reason is null;
            Note(failure.Reason);
        }
    }

    /// <summary>Sends some requests, and waits for the work that they leave behind.</summary>
    /// <returns>How long the requests took.</returns>
    public async Task<TimeSpan> WarmUpAsync(int passes, long roundSeed)
    {
        var run = await session.RunUntimedAsync("warm-up", load.Of(passes, _ => true), roundSeed);
        Note(run.AbortReason);
        var medians = RoundFigures.Of(run).Medians;
        answered.UnionWith(medians.Keys);

        var busyChecks = 0;
        while (stop.Reason is null && busyChecks < MaxIdleChecks && await IsBusyAsync())
        {
            busyChecks++;
        }

        // One busy moment is a collection of garbage.
        steadyState.Add(medians.Count == 0 ? null : medians.Values.Sum(), hasWorkedOn: busyChecks > 1);
        return TimeSpan.FromSeconds(run.Seconds ?? 0);
    }

    public async Task<Run> MeasureAsync(int passes, Func<string, bool> includes, long roundSeed)
    {
        var round = await session.MeasureRoundAsync(load.Of(passes, includes), roundSeed);
        Note(round.AbortReason);
        return round;
    }

    /// <summary>All its rounds as one run.</summary>
    public async Task<Run> ConcludeAsync()
    {
        var run = await session.FinishRoundsAsync(session.Snapshot()!);
        Note(run.AbortReason);

        // A plan's rules on where it breaks would otherwise excuse an outage.
        return run with
        {
            Workload = load.Workload,
            IsStressTest = null,
        };
    }

    /// <inheritdoc cref="RunSession.BeginExplanation"/>
    public Explanation? BeginExplanation(Run timed) => session.BeginExplanation(timed);

    /// <inheritdoc cref="RunSession.WithWork"/>
    public Run WithWork(Run run) => session.WithWork(run);

    /// <returns>Warnings about what did not go well.</returns>
    public async Task<IEnumerable<string>> CloseAsync() =>
        (await session.CloseAsync()).Select(warning => $"The {name}: {warning}");

    public void Dispose() => session.Dispose();

    private async Task<bool> IsBusyAsync()
    {
        var before = version.Service.ProcessorTime();
        await Task.Delay(IdleCheck, version.Services.Scheduler.Time);
        return version.Service.ProcessorTime() - before > IdleShareOfCore * IdleCheck;
    }

    private void Note(string? problem)
    {
        if (problem is not null)
        {
            stop.Abort($"The {name}: {problem}");
        }
    }
}
