using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Running;

namespace PerfOps.Cluster;

/// <summary>Finds the hosts, or says why it could not. It keeps what it has opened, also when it fails.</summary>
internal delegate Task HostFinder(List<IHostLink> links, Action<string> show, CancellationToken stop);

/// <summary>Runs a plan on several hosts: they get ready, start together, report as they go, and stop together.</summary>
/// <param name="whole">The plan as the parcel holds it.</param>
internal sealed class Coordinator(Plan whole, Parcel parcel, Layout layout, HostFinder find, IScheduler scheduler)
    : IHosts,
        IDisposable
{
    private static readonly TimeSpan Beat = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan QuickBeat = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan Lead = TimeSpan.FromMilliseconds(500);

    // After a stop by the user, the result must be on disk within two seconds.
    private static readonly TimeSpan LongestWaitOnStop = TimeSpan.FromSeconds(1.5);

    private readonly List<IHostLink> links = [];
    private List<Member>? members;
    private int runs;

    public string Id { get; init; } = NewId();

    public static string NewId() => Guid.NewGuid().ToString("N")[..12];

    public async Task<Run> RunAsync(
        Plan plan,
        long seed,
        Action<string> show,
        Action<ILiveRun> started,
        StopSignal stop
    )
    {
        using var run = new SpreadRun(plan, scheduler.Time);
        using var link = stop.Aborted.Register(() => run.Abort(stop.Reason!));
        try
        {
            members ??= await GatherAsync(show, run.Aborted);
            var level =
                plan.Load == whole.Load
                    ? null
                    : new Level(plan.Load.Model, plan.Load.Peak, plan.Load.Duration, plan.Load.Pacing);
            var jobs = layout.Assign(
                members,
                plan,
                new Job(parcel, Share.Whole, seed, plan.WarmUp, default) { Level = level }
            );
            run.Members = [.. members.Where(jobs.ContainsKey)];
            await ConductAsync(run, jobs, show, started, stop);
        }
        catch (Exception error) when (error is PerfOpsException or OperationCanceledException)
        {
            run.Abort(whole.Secrets.Redact(error.Message));
        }

        return run.Snapshot();
    }

    public void Dispose()
    {
        members?.ForEach(member => member.Send(new Order(Id, 0, 0) { IsLast = true }));
        Parallel.ForEach(links, link => link.Dispose());
    }

    private async Task<List<Member>> GatherAsync(Action<string> show, CancellationToken stop)
    {
        await find(links, show, stop);
        var (counts, seen) = (links.CountBy(link => link.Name).ToDictionary(), new Dictionary<string, int>());
        return links.ConvertAll(link => new Member(
            link,
            counts[link.Name] == 1
                ? link.Name
                : $"{link.Name} ({seen[link.Name] = seen.GetValueOrDefault(link.Name) + 1})",
            scheduler.Time
        ));
    }

    private async Task ConductAsync(
        SpreadRun run,
        Dictionary<Member, Job> jobs,
        Action<string> show,
        Action<ILiveRun> started,
        StopSignal stop
    )
    {
        var (number, clock) = (++runs, new RunClock(scheduler.Time));
        var (startAt, stoppedAt, timelineAt) = (default(DateTimeOffset?), default(TimeSpan?), TimeSpan.Zero);
        run.Members.ForEach(member => member.Begin(number));
        bool IsAwaited(Member member) =>
            member.Loss is null
            && member.Latest.Phase != Phase.Done
            && !(run.Reason is not null && member.Latest.Phase == Phase.Idle);

        while (run.Members.Exists(IsAwaited) && !(clock.Now - stoppedAt > LongestWaitOnStop))
        {
            var ready = run.Members.Count(member => member.Latest.Phase >= Phase.Ready);
            startAt ??=
                ready == jobs.Count && run.Reason is null
                    ? scheduler.Time.GetUtcNow() + Lead + (4 * run.Members.Max(member => member.Uncertainty))
                    : null;
            if (!run.HasBegun && scheduler.Time.GetUtcNow() >= startAt)
            {
                run.Begin();
                started(run);
            }
            else if (!run.HasBegun)
            {
                show($"{ready} of {Figures.Plural(jobs.Count, "host")} ready");
            }

            // Receivers make the queues, so they go first.
            var areReceiving = jobs.All(pair =>
                pair.Value.Role != QueueRole.Receiver || pair.Key.Latest.Phase >= Phase.Ready
            );
            var order = new Order(Id, 0, number) { Abort = run.Reason, WantsTimeline = clock.Now >= timelineAt };
            timelineAt = order.WantsTimeline ? clock.Now + (5 * Beat) : timelineAt;
            foreach (var member in members!)
            {
                // A host that is done is only kept awake, so that it does not send its figures again and again.
                var job = jobs.GetValueOrDefault(member);
                var isDue =
                    run.Reason is null
                    && member.KnowsClock
                    && job is not null
                    && (areReceiving || job.Role == QueueRole.Receiver);
                member.Send(
                    job is null || member.Latest.Phase == Phase.Done
                        ? new Order(Id, 0, 0)
                        : order with
                        {
                            StartAt = (startAt + member.Offset)?.UtcTicks,
                        },
                    isDue ? job! with { ClockOffset = member.Offset } : null
                );
            }

            var isSteady =
                run.HasBegun
                && run.Reason is null
                && run.Members.TrueForAll(member => member.Latest.Phase != Phase.Done);
            await clock.WaitUntil(
                clock.Now
                    + (
                        isSteady ? Beat
                        : run.HasBegun ? 4 * QuickBeat
                        : QuickBeat
                    ),
                run.Reason is null ? run.Aborted : default
            );
            stoppedAt ??= stop.Reason is null ? null : clock.Now;
            run.LookForTrouble();
        }

        run.LookForTrouble();
    }
}
