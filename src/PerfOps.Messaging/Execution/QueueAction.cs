using PerfOps.Engine;
using PerfOps.Engine.Recording;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Messaging.Execution;

/// <summary>
/// Runs a plan's Queue: the load's iterations publish, while consumers and confirmations go on beside them.
/// </summary>
internal sealed class QueueAction(QueueStep plan, StepServices services) : IStepAction, ISessionResource
{
    private const int MaxAskedForDepth = 20;

    private static readonly TimeSpan DrainPollInterval = TimeSpan.FromMilliseconds(5);
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    // How long nothing must have arrived for no more to be expected: when the broker says that it holds none, and when
    // it cannot say.
    private static readonly TimeSpan QuietWhenEmpty = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan QuietWhenUnknown = TimeSpan.FromSeconds(5);

    private readonly ProducerConsumerGroup clients = new(plan, services);
    private QueuePhase phase = null!;
    private BacklogRecorder backlog = new();
    private TaskCompletionSource drained = new();
    private Task watching = Task.CompletedTask;
    private long? lost;
    private long? waiting;
    private long takenByOthers;
    private (long Count, TimeSpan At) lastForeign;

    public SeriesKind Kind => SeriesKind.Message;

    public bool IsReceiver => plan.Source is not null;

    private LoadContext Run => phase.Run;

    public static async Task<SetupFailure?> TryOpen(string target, Func<Task> open)
    {
        try
        {
            await open();
            return null;
        }
        catch (Exception error)
        {
            return new SetupFailure($"{target} cannot be used: {ReconnectingConnection.Explain(error)}");
        }
    }

    public Task<SetupFailure?> OpenAsync(CancellationToken stop) => TryOpen(plan.Target, () => clients.OpenAsync(stop));

    public void BeginLoad(LoadContext run)
    {
        foreach (var series in plan.OtherSeries)
        {
            if (series == MessageCounts.ConnectSeries)
            {
                run.Recorder.AddSeries(series, SeriesKind.Connection, fingerprint: null, isSubset: true);
            }
            else
            {
                run.Recorder.AddSeries(series, Kind, plan.Identity, isSubset: plan.Sink is not null);
            }
        }

        phase = new QueuePhase(
            run,
            new DeliveryTracker(Random.Shared.Next(), clients.CopiesOf),
            clients.Phases.Clock.Ticks
        );
        backlog = new();
        drained = new();
        lost = null;
        waiting = null;
        takenByOthers = 0;
        lastForeign = default;
        clients.Outages.Take();
        clients.Phases.Begin(phase);
        watching = WatchAsync();
    }

    public ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation)
    {
        // Under a rate, producers take turns. Otherwise each user of the load is one.
        var turn =
            !iteration.IsArrival && clients.Producers.Count == plan.Producers ? iteration.User : iteration.Number;
        return clients
            .Producers[(int)((turn - 1) / iteration.Segment.Count % clients.Producers.Count)]
            .PublishAsync(iteration, phase, cancellation);
    }

    public async Task DrainAsync()
    {
        var abort = Run.Stop.Aborted;
        if (!abort.IsCancellationRequested)
        {
            await Task.WhenAll(clients.Producers.Select(producer => producer.FlushAsync()));
        }

        var isDrained = await WaitForMessagesAsync();
        StepFailure? timeout = null;
        if (!abort.IsCancellationRequested)
        {
            var waited = Durations.Format(plan.Timeout);
            timeout = new StepFailure(
                "Timeout",
                $"It was still under way {waited} after the last message was published."
            );
        }

        clients.Producers.ForEach(producer => producer.GiveUp(timeout));
        while (phase.Awaited > 0)
        {
            await Task.Yield();
        }

        clients.Phases.End();
        if (plan.Follows && timeout is not null)
        {
            CountMissing(isDrained, timeout);
        }

        // With a partner, only the coordinator can tell how many are missing. This host knows that none is waiting.
        if (plan.HasPartner && isDrained)
        {
            waiting = 0;
        }

        drained.SetResult();
        await watching;
        RecordConnects();
        backlog.LatestDepth = null;
    }

    public LiveCounters AddTo(LiveCounters live) =>
        live with
        {
            Backlog = plan.Follows ? phase.Tracker.Missing : null,
            Depth = backlog.LatestDepth,
        };

    public Run AddTo(Run run)
    {
        RequestCounts? Of(string name) => run.Series.FirstOrDefault(series => series.Name == name)?.Counts;

        var (reconnects, downtime) = clients.Outages.Take();
        var isTraced = plan.Sink is not null ? IsReceiver : run.Series[0].Distributions?.Count > 0;
        var isWhole = run.AbortReason is null && waiting is null or 0;
        var counts = new MessageCounts(
            Of(MessageCounts.PublishSeries)?.Ok,
            Of(MessageCounts.ConsumeSeries)?.Ok,
            lost,
            isTraced ? phase.Tracker.Duplicated : null,
            isTraced ? phase.Tracker.Reordered : null,
            Of(MessageCounts.ConfirmSeries) is { } confirms ? confirms.Count - confirms.Ok : null,
            waiting,
            reconnects,
            downtime.TotalMilliseconds,
            phase.Skewed,
            isWhole ? phase.Gaps.Longest?.TotalMilliseconds : null
        );
        return run with
        {
            Messages = counts,
            Resources = backlog.Build(),
            Series = [.. run.Series.Select(series => WithOwnSeconds(series, run.Seconds ?? 0))],
            Warnings =
            [
                .. run.Warnings,
                .. Warnings(counts, run.Series.Last(series => series.Kind == Kind)).Select(services.Redact),
            ],
        };
    }

    public Task<IReadOnlyList<string>> CloseAsync() => clients.CloseAsync();

    // A broker or a consumer that falls behind the producers gets no credit for a rate that it did not keep up.
    private SeriesData WithOwnSeconds(SeriesData series, double publishing) =>
        series.Name switch
        {
            MessageCounts.ConfirmSeries => series with
            {
                Seconds = Math.Max(publishing, phase.LastConfirm.TotalSeconds),
            },
            MessageCounts.ConsumeSeries => series with
            {
                Seconds = Math.Max(publishing, phase.LastArrival.TotalSeconds),
            },
            _ => series,
        };

    /// <param name="isLastLook">
    /// Whether the time for draining is over. Until then, a missing message is only late.
    /// </param>
    private async Task<bool> HasAllComeAsync(TimeSpan start, bool isLastLook)
    {
        if (plan.Source is null || (!plan.HasPartner && (plan.Sink is null || phase.Tracker.Missing == 0)))
        {
            return true;
        }

        // Consumers who are working through older messages have not reached the run's own.
        lastForeign = phase.Foreign > lastForeign.Count ? (phase.Foreign, Run.Clock.Now) : lastForeign;
        if (!isLastLook && !plan.HasPartner)
        {
            return false;
        }

        var expectedGap =
            plan.ConsumerDelay.Max
            + plan.Source.Capabilities.Delay
            + TimeSpan.FromSeconds(1 / (plan.ConsumerRate ?? double.MaxValue));
        var quiet = Run.Clock.Now - new[] { phase.LastArrival, start, lastForeign.At }.Max() - expectedGap;
        if (quiet < QuietWhenEmpty || clients.Outages.IsDown)
        {
            return false;
        }

        // A broker that was asked and did not answer is stalled, and may still hold them.
        using var deadline = new CancellationTokenSource(Second);
        var depth = await clients.DepthAsync(deadline.Token);
        return depth == 0 || (depth is null && !deadline.IsCancellationRequested && quiet >= QuietWhenUnknown);
    }

    private async Task WatchAsync()
    {
        for (var next = TimeSpan.Zero; !drained.Task.IsCompleted; next += Second)
        {
            await Task.WhenAny(Run.Clock.WaitUntil(next, CancellationToken.None), drained.Task);
            var now = Run.Clock.Now;
            RecordConnects();
            backlog.Add(BacklogRecorder.Own, now, plan.Follows ? phase.Tracker.Missing : null);
            if (clients.Outages.Present > plan.Timeout)
            {
                Run.Stop.Abort(
                    services.Redact(
                        $"The broker was away for over {Durations.Format(plan.Timeout)}. {clients.Outages.LastCause}"
                            + (clients.Outages.Obstacle is { } obstacle ? $" Since then: {obstacle}" : "")
                    )
                );
            }
            else if (plan.Count is { } count && now - phase.LastArrival > plan.Timeout + plan.ConsumerDelay.Max)
            {
                Run.Stop.Abort(
                    $"No message came for {Durations.Format(plan.Timeout)}, "
                        + $"after {NumberFormat.Count(phase.Consumed)} of {NumberFormat.Count(count)}."
                );
            }
            else if (plan.Destinations.Count <= MaxAskedForDepth && plan.Metrics.Count > 0 && !drained.Task.IsCompleted)
            {
                using var deadline = new CancellationTokenSource(Second / 2);
                backlog.LatestDepth = await clients.DepthAsync(deadline.Token);
                backlog.Add(BacklogRecorder.Depth, now, backlog.LatestDepth);
            }
        }
    }

    // The first connections are made before any load, and count in the first that is measured.
    private void RecordConnects()
    {
        while (!Run.IsWarmUp && clients.ConnectTimes.TryDequeue(out var time))
        {
            Run.Recorder.RecordSuccess(MessageCounts.ConnectSeries, time);
        }
    }

    private IEnumerable<string> Warnings(MessageCounts counts, SeriesData last)
    {
        var untimed = counts.Consumed - (last.Distributions?.GetValueOrDefault(DistributionNames.Latency)?.Count ?? 0);
        (double? Count, string Text)[] notes =
        [
            (
                counts.DowntimeMs,
                $"The broker was away for {NumberFormat.Milliseconds(counts.DowntimeMs)}, "
                    + $"with {NumberFormat.Plural(counts.Reconnects, "reconnect")}. "
                    + (
                        counts.LongestGapMs is { } gap
                            ? $"The longest gap in deliveries was {NumberFormat.Milliseconds(gap)}. "
                            : ""
                    )
                    + clients.Outages.LastCause
            ),
            (
                counts.Backlog,
                $"{NumberFormat.Plural(counts.Backlog ?? 0, "message")} had not come when the time for draining was "
                    + "over. They count as failed, and whether any was lost is unknown."
            ),
            (
                counts.Skewed,
                $"{NumberFormat.Plural(counts.Skewed, "message")} seemed to arrive before being due, "
                    + "and count as 0 ms. The producer's clock is ahead of this one, so all latency is too low."
            ),
            (
                plan is { IsUnnamed: true, Keeps: true, Source: not null } ? 1 : 0,
                $"The destination '{plan.Destinations[0]}' was kept."
            ),
            (
                plan is { KeepsUnasked: true, HasPartner: false } ? clients.Made.Count() : 0,
                $"The run made {clients.Made.FirstOrDefault()}, which was not there, and left it with the messages. "
                    + "Give -Keep if that is meant."
            ),
            (
                takenByOthers,
                $"{NumberFormat.Plural(takenByOthers, "message")} did not come, and may have gone to another consumer "
                    + "of the queue. They count as failed, and whether any was lost is unknown."
            ),
            (
                phase.Foreign,
                $"{NumberFormat.Plural(phase.Foreign, "message")} that this run did not publish came too, "
                    + "and no figure includes them."
            ),
            (
                untimed,
                $"{NumberFormat.Plural(untimed ?? 0, "message")} came from another program, and so have no latency."
            ),
        ];
        var skipped = clients.Outages.Skipped.Select(host =>
            $"{host.Key} could not be used at the start, so its connections went to the next host. {host.Value}"
        );
        return skipped.Concat(notes.Where(note => note.Count > 0).Select(note => note.Text));
    }

    /// <returns>False when the time for draining ran out first, or the run was aborted.</returns>
    private async Task<bool> WaitForMessagesAsync()
    {
        var start = Run.Clock.Now;
        var deadline = start + plan.Timeout + (plan.Source?.Capabilities.Delay ?? TimeSpan.Zero);
        while (!Run.Stop.Aborted.IsCancellationRequested && Run.Clock.Now < deadline)
        {
            if (phase.Awaited == 0 && await HasAllComeAsync(start, isLastLook: false))
            {
                return true;
            }

            await Run.Clock.WaitUntil(Run.Clock.Now + DrainPollInterval, Run.Stop.Aborted);
        }

        return !Run.Stop.Aborted.IsCancellationRequested
            && phase.Awaited == 0
            && await HasAllComeAsync(start, isLastLook: true);
    }

    // A missing message is lost only when the broker has nothing more to deliver. Otherwise it may just be late.
    private void CountMissing(bool isDrained, StepFailure timeout)
    {
        var missing = phase.Tracker.Missing;
        if (isDrained && missing > 0 && clients.MayHaveRivals)
        {
            var example = "Another consumer of the same queue may have taken it, so whether any was lost is unknown.";
            Run.Recorder.RecordFailures(
                MessageCounts.ConsumeSeries,
                new("Not delivered to this run", example),
                missing
            );
            takenByOthers = missing;
            return;
        }

        if (isDrained || missing == 0)
        {
            lost = missing;
            waiting = 0;
            return;
        }

        waiting = missing;
        if (missing > 0)
        {
            Run.Recorder.RecordFailures(MessageCounts.ConsumeSeries, timeout, missing);
        }
    }
}
