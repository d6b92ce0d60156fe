using System.Diagnostics;
using PerfOps.Diagnosis.Profiles;
using PerfOps.Engine.Users;
using PerfOps.Plans;

namespace PerfOps.Diagnosis.Sessions;

/// <summary>
/// Looks into the target of a run whose timed load is over. It traces some requests, and then profiles others, so that
/// neither measurement sees the cost of the other.
/// </summary>
internal sealed class Explanation(Plan plan, TargetProbes probes, ExplainingLoad load, CancellationToken stop)
{
    private const int WarmUpIterations = 3;
    private const int MaxTracedIterations = 100;
    private const int MaxProfiledIterations = 5000;

    // These are for each target.
    private static readonly TimeSpan WarmUpBudget = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan TraceBudget = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ProfileBudget = TimeSpan.FromSeconds(2);

    // For this long a profiler sees the threads that wait or work whether or not there are requests.
    private static readonly TimeSpan IdleTime = TimeSpan.FromMilliseconds(150);

    private readonly HashSet<string> series = [.. plan.Series.Select(one => one.Name)];
    private IReadOnlyCollection<int> answering = [];

    public WorkEvidence Evidence { get; } = new(plan.Diagnosis);

    private Plan Plan => plan;

    private TargetProbes Probes => probes;

    private ExplainingLoad Load => load;

    private CancellationToken Stop => stop;

    /// <summary>Explains one run, or the runs of two versions in turns.</summary>
    /// <param name="profiles">
    /// Whether to go on from counting and timing spans to methods, allocations and locks.
    /// </param>
    public static async Task RunAsync(IReadOnlyList<Explanation> sides, bool profiles)
    {
        var passes = sides.Select(side => new TracePass(side.Plan, side.Probes.Receiver)).ToList();
        try
        {
            await TraceAsync([.. sides.Zip(passes)]);
        }
        finally
        {
            passes.ForEach(pass => pass.Dispose());
        }

        var profilers = new List<List<IProfiler>>();
        try
        {
            foreach (var side in sides.Where(side => profiles && !side.Stop.IsCancellationRequested))
            {
                profilers.Add(await side.Probes.StartProfilersAsync(side.answering, side.Stop));
            }

            await ProfileAsync([.. sides.Zip(profilers).Where(one => one.Second.Count > 0)]);
        }
        finally
        {
            profilers.SelectMany(own => own).OfType<DotNetProfiler>().ToList().ForEach(profiler => profiler.Dispose());
        }
    }

    private static async Task TraceAsync(List<(Explanation Side, TracePass Pass)> all)
    {
        foreach (var (side, pass) in all)
        {
            await pass.ListenToAsync(side.Probes.DotNetProcesses());
        }

        var sides = all.FindAll(one => one.Pass.HasSource);
        var loads = sides.ConvertAll(one => (one.Side.Load, one.Pass.Journal));

        // The first traced requests pay for loading what traces them. A live target's few requests are not spent on
        // that.
        if (sides is [({ Plan.Service: not null } first, _), ..])
        {
            await ExplainingLoad.RunInTurnsAsync(loads, sides.Count * WarmUpBudget, WarmUpIterations);
            var heard = first.Plan.Diagnosis.IsAsked
                ? [true]
                : await Task.WhenAll(sides.Select(one => one.Pass.HearsAnythingAsync(first.Stop)));
            if (!heard.Contains(true))
            {
                return;
            }
        }

        var warmAt = Stopwatch.GetTimestamp();
        await ExplainingLoad.RunInTurnsAsync(loads, sides.Count * TraceBudget, MaxTracedIterations);
        await Task.WhenAll(sides.Select(one => one.Side.FinishTracingAsync(one.Pass, warmAt)));
    }

    private static async Task ProfileAsync(List<(Explanation Side, List<IProfiler> Profilers)> sides)
    {
        await Task.Delay(sides.Count == 0 ? TimeSpan.Zero : IdleTime);
        var idleUntil = Stopwatch.GetTimestamp();
        var loads = sides.ConvertAll(one => (one.Side.Load, Journal: new RequestJournal()));
        await ExplainingLoad.RunInTurnsAsync(loads, sides.Count * ProfileBudget, MaxProfiledIterations);

        var crowds = sides.ConvertAll(_ => new RequestJournal { SkipsThinkTime = false });
        foreach (var ((side, profilers), crowd) in sides.Zip(crowds))
        {
            if (side.Load is { CanCrowd: true, IsOver: false } && profilers.Exists(profiler => profiler.SeesLocks))
            {
                await side.Load.CrowdAsync(crowd);
            }
        }

        await Task.WhenAll(
            sides.Select(
                (one, index) =>
                    one.Side.FinishProfilingAsync(one.Profilers, idleUntil, loads[index].Journal, crowds[index])
            )
        );
    }

    private List<JournalEntry> Measured(RequestJournal journal) =>
        journal.Entries.FindAll(entry => series.Contains(entry.Series));

    private async Task FinishTracingAsync(TracePass pass, long warmAt)
    {
        Evidence.Traces = await pass.FinishAsync(Measured(pass.Journal).FindAll(entry => entry.End > warmAt), stop);
        answering = pass.Answering;
        if (pass.HasLostSpans && !stop.IsCancellationRequested)
        {
            Evidence.Warnings.Add(
                "Some of the service's spans were lost or could not be read, so nothing was counted."
            );
        }
    }

    private async Task FinishProfilingAsync(
        List<IProfiler> profilers,
        long idleUntil,
        RequestJournal inTurn,
        RequestJournal crowd
    )
    {
        var profiles = await Task.WhenAll(profilers.Select(profiler => profiler.StopAsync(idleUntil, stop)));
        if (profiles.Contains(null))
        {
            Evidence.Warnings.Add("The service's profile could not be read.");
            return;
        }

        List<StackSample> samples = [.. profiles.SelectMany(profile => profile!)];
        Evidence.Profiles = SampleMatcher.Tally(samples, Measured(inTurn));
        Evidence.Contention = SampleMatcher.Tally(
            samples.FindAll(sample => sample.Kind == SampleKind.WaitingForLock),
            Measured(crowd)
        );
    }
}
