using PerfOps.Cluster.Protocol;
using PerfOps.Engine;
using PerfOps.Engine.Timing;
using PerfOps.Execution;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Cluster.Coordination;

/// <summary>
/// Runs a plan on several hosts: they get ready, start together, report as they go, and stop together.
/// </summary>
/// <param name="whole">The plan as the parcel holds it.</param>
internal sealed class Coordinator(
    Plan whole,
    PlanBundle parcel,
    HostPlacement placement,
    WorkerFinder find,
    IScheduler scheduler
) : IDistributedRunner, IDisposable
{
    private static readonly TimeSpan Beat = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan QuickBeat = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan Lead = TimeSpan.FromMilliseconds(500);

    // After a stop by the user, the result must be on disk within two seconds.
    private static readonly TimeSpan LongestWaitOnStop = TimeSpan.FromSeconds(1.5);

    private readonly List<IWorkerChannel> links = [];
    private List<WorkerHandle>? members;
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
        using var run = new DistributedRun(plan, scheduler.Time);
        using var link = stop.Aborted.Register(() => run.Abort(stop.Reason!));
        try
        {
            members ??= await GatherAsync(show, run.Aborted);
            var level =
                plan.Load == whole.Load
                    ? null
                    : new LoadOverride(plan.Load.Model, plan.Load.Peak, plan.Load.Duration, plan.Load.Pacing);
            var jobs = placement.Assign(
                members,
                plan,
                new WorkerJob(parcel, ExecutionSegment.Whole, seed, plan.WarmUp, default) { Level = level }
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
        members?.ForEach(worker => worker.Send(new WorkerCommand(Id, 0, 0) { IsLast = true }));
        Parallel.ForEach(links, channel => channel.Dispose());
    }

    private async Task<List<WorkerHandle>> GatherAsync(Action<string> show, CancellationToken stop)
    {
        await find(links, show, stop);
        var counts = links.CountBy(channel => channel.Name).ToDictionary();
        var seen = new Dictionary<string, int>();
        return links.ConvertAll(channel => new WorkerHandle(
            channel,
            counts[channel.Name] == 1
                ? channel.Name
                : $"{channel.Name} ({seen[channel.Name] = seen.GetValueOrDefault(channel.Name) + 1})",
            scheduler.Time
        ));
    }

    private async Task ConductAsync(
        DistributedRun run,
        Dictionary<WorkerHandle, WorkerJob> jobs,
        Action<string> show,
        Action<ILiveRun> started,
        StopSignal stop
    )
    {
        var number = ++runs;
        var clock = new RunClock(scheduler.Time);
        var startAt = default(DateTimeOffset?);
        var stoppedAt = default(TimeSpan?);
        var timelineAt = TimeSpan.Zero;
        run.Members.ForEach(worker => worker.Begin(number));
        bool IsAwaited(WorkerHandle worker) =>
            worker.Loss is null
            && worker.Latest.Phase != WorkerState.Done
            && !(run.Reason is not null && worker.Latest.Phase == WorkerState.Idle);

        while (run.Members.Exists(IsAwaited) && !(clock.Now - stoppedAt > LongestWaitOnStop))
        {
            var ready = run.Members.Count(worker => worker.Latest.Phase >= WorkerState.Ready);
            startAt ??=
                ready == jobs.Count && run.Reason is null
                    ? scheduler.Time.GetUtcNow() + Lead + (4 * run.Members.Max(worker => worker.Uncertainty))
                    : null;
            if (!run.HasBegun && scheduler.Time.GetUtcNow() >= startAt)
            {
                run.Begin();
                started(run);
            }
            else if (!run.HasBegun)
            {
                show($"{ready} of {NumberFormat.Plural(jobs.Count, "host")} ready");
            }

            // Receivers make the queues, so they go first.
            var areReceiving = jobs.All(pair =>
                pair.Value.Role != QueueRole.Receiver || pair.Key.Latest.Phase >= WorkerState.Ready
            );
            var command = new WorkerCommand(Id, 0, number)
            {
                Abort = run.Reason,
                WantsTimeline = clock.Now >= timelineAt,
            };
            timelineAt = command.WantsTimeline ? clock.Now + (5 * Beat) : timelineAt;
            foreach (var worker in members!)
            {
                // A host that is done is only kept awake, so that it does not send its figures again and again.
                var job = jobs.GetValueOrDefault(worker);
                var isDue =
                    run.Reason is null
                    && worker.KnowsClock
                    && job is not null
                    && (areReceiving || job.Role == QueueRole.Receiver);
                worker.Send(
                    job is null || worker.Latest.Phase == WorkerState.Done
                        ? new WorkerCommand(Id, 0, 0)
                        : command with
                        {
                            StartAt = (startAt + worker.Offset)?.UtcTicks,
                        },
                    isDue ? job! with { ClockOffset = worker.Offset } : null
                );
            }

            var isSteady =
                run.HasBegun
                && run.Reason is null
                && run.Members.TrueForAll(worker => worker.Latest.Phase != WorkerState.Done);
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
