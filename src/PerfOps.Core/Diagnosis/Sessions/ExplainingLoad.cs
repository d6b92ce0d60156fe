using System.Diagnostics;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Diagnosis.Sessions;

/// <summary>
/// The further requests with which a run is explained. One user takes one scenario at a time, so that whatever the
/// target does belongs to one request. A target that the test did not start gets them no faster than the timed load
/// came, and each scenario no more often.
/// </summary>
/// <param name="timed">The run that is explained.</param>
/// <param name="send">Makes a load that no figure includes, with its journal and its seed.</param>
internal sealed class ExplainingLoad(
    Plan plan,
    Run timed,
    Func<IEnumerable<(LoadShape Load, IReadOnlyList<Scenario> Scenarios)>, RequestJournal, long, Task<Run>> send,
    CancellationToken stop
)
{
    // Fewer requests say too little about a count that varies, so a slow scenario is given more time for these.
    private const int MinIterations = 8;
    private const int TimeForFewest = 3;
    private const int BlocksInBudget = 6;

    private static readonly LoadShape OneUser = new(LoadModel.Closed, [new Stage(1, 1, Durations.MaxDuration)]);
    private static readonly TimeSpan MaxPause = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan CrowdDuration = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, long> sentIterations = [];
    private readonly TimeSpan pacing =
        plan.Service is null && timed.Iterations is { Started: > 0 } counts
            ? TimeSpan.FromSeconds(counts.Seconds / counts.Started)
            : TimeSpan.Zero;

    /// <summary>Whether a stop, a cap on failures or the end of a feed has ended it.</summary>
    public bool IsOver { get; private set; }

    /// <summary>
    /// Whether the plan's own load has requests meet each other, and may be held at its peak for a moment.
    /// </summary>
    public bool CanCrowd =>
        plan.Goal is null
        && timed.BackOffs is null
        && plan.Groups.Any(group => group.Load.Model == LoadModel.Open || group.Load.Peak > 1);

    private IReadOnlyList<Scenario> Scenarios => plan.Scenarios;

    /// <summary>
    /// Gives several targets the same requests in turns, so that whatever else the machine does falls on all.
    /// </summary>
    /// <param name="maxIterations">For each scenario.</param>
    public static async Task RunInTurnsAsync(
        IReadOnlyList<(ExplainingLoad Load, RequestJournal Journal)> sides,
        TimeSpan budget,
        int maxIterations
    )
    {
        var names = sides.Count == 0 ? [] : sides[0].Load.Scenarios.Select(scenario => scenario.Name).ToList();
        var done = names.ToDictionary(name => name, _ => (Count: 0L, Time: TimeSpan.Zero));
        var block = budget / (BlocksInBudget * Math.Max(1, names.Count));
        var clock = Stopwatch.StartNew();
        long Room(string name) =>
            Math.Min(maxIterations - done[name].Count, sides.Min(side => side.Load.RoomFor(name)));
        bool IsWanted(string name) =>
            Room(name) > 0
            && !sides.Any(side => side.Load.IsOver)
            && clock.Elapsed < budget * (done[name].Count < MinIterations ? TimeForFewest : 1);

        while (names.Exists(IsWanted))
        {
            foreach (var name in names.Where(IsWanted))
            {
                var (count, time) = done[name];
                var iterations = count == 0 ? 1 : (long)Math.Clamp(count * (block / time), 1, Room(name));
                var (seed, began) = (Random.Shared.Next(), clock.Elapsed);
                foreach (var (load, journal) in sides)
                {
                    await load.RunAsync(name, iterations, journal, seed);
                }

                done[name] = (count + iterations, time + (clock.Elapsed - began));
            }
        }
    }

    public Task CrowdAsync(RequestJournal journal) =>
        SendAsync(
            plan.GroupsWith(load =>
                load.AtPeak(CrowdDuration) with
                {
                    Iterations = plan.Service is null ? timed.Iterations?.Started : null,
                }
            ),
            journal,
            Random.Shared.Next()
        );

    private long RoomFor(string name)
    {
        if (plan.Service is not null)
        {
            return long.MaxValue;
        }

        var scenario = Scenarios.First(one => one.Name == name);
        var own = scenario.Measured.Select(scenario.SeriesName).ToHashSet();
        var counts = timed
            .Series.Where(series => own.Contains(series.Name))
            .Select(series => series.Counts?.Count ?? 0);
        return counts.Where(count => count > 0).DefaultIfEmpty().Min() - sentIterations.GetValueOrDefault(name);
    }

    private async Task RunAsync(string name, long iterations, RequestJournal journal, long seed)
    {
        var clock = Stopwatch.StartNew();
        sentIterations[name] = sentIterations.GetValueOrDefault(name) + iterations;
        await SendAsync(
            [(OneUser with { Iterations = iterations, Pacing = pacing }, [Scenarios.First(one => one.Name == name)])],
            journal,
            seed
        );

        // Each load starts at once, so the pause after its last iteration is owed here.
        if (!IsOver && (pacing * iterations) - clock.Elapsed is { Ticks: > 0 } owed)
        {
            await Task.WhenAny(Task.Delay(Durations.Min(owed, MaxPause), stop));
            IsOver |= owed > MaxPause;
        }
    }

    private async Task SendAsync(
        IEnumerable<(LoadShape Load, IReadOnlyList<Scenario> Scenarios)> loads,
        RequestJournal journal,
        long seed
    )
    {
        var run = await send(loads, journal, seed);
        IsOver |= run.AbortReason is not null;
    }
}
