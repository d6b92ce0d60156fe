using System.Diagnostics.CodeAnalysis;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Templates;

namespace PerfOps.Messaging.Execution;

/// <summary>
/// One stream of messages to one destination, in order, with a window of those that await their confirmation.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "Its semaphores and token sources have no handle and no timer.")]
internal sealed class Producer(int stream, string destination, QueueStep plan, SteadyClock clock)
{
    private readonly SemaphoreSlim turn = new(1);
    private readonly SemaphoreSlim? window = plan.ConfirmWindow > 0 ? new(plan.ConfirmWindow) : null;
    private volatile Epoch epoch = new();
    private volatile ISender? sender;

    public ReconnectingConnection? Connection { get; set; }

    public static StepFailure FailureOf(Exception error) =>
        error is MessageRefusedException
            ? new StepFailure(error.Message)
            : new StepFailure("Broker error", ReconnectingConnection.Explain(error));

    public async Task OpenAsync(IBrokerConnection connection, CancellationToken cancellation) =>
        sender = await connection.OpenSenderAsync(destination, cancellation);

    /// <summary>Stops waiting for the confirmations that are under way.</summary>
    /// <param name="why">Null for an abort.</param>
    public void GiveUp(StepFailure? why)
    {
        var ended = Interlocked.Exchange(ref epoch, new Epoch());
        ended.Why = why;
        ended.Source.Cancel();
    }

    public async ValueTask<StepOutcome> PublishAsync(
        Iteration iteration,
        QueuePhase phase,
        CancellationToken cancellation
    )
    {
        var due = clock.Ticks - (phase.Run.Clock.Now - iteration.Due).Ticks;
        if (plan.Follows)
        {
            phase.Gaps.Expect(destination, iteration.Due);
        }

        await turn.WaitAsync(cancellation);
        var holdsPlace = false;
        var trace = default(MessageTrace?);
        try
        {
            if (window is not null)
            {
                await window.WaitAsync(cancellation);
                holdsPlace = true;
            }

            // While the broker is away, messages wait, and their latency shows the gap.
            var during = epoch;
            while (!Connection!.Ready.IsCompletedSuccessfully)
            {
                await Connection.Ready.WaitAsync(cancellation);
                during = epoch;
            }

            trace = phase.Tracker.Issue(stream, due);
            var message = plan.Payload.Build(
                iteration,
                iteration.Due,
                plan.Sink!.Capabilities.CarriesHeaders || plan.Payload.HasRoomForStamp ? trace : null,
                trace.Value.Sequence
            );
            var confirmation = await sender!.SendAsync(message, cancellation);
            if (confirmation is not null && holdsPlace)
            {
                holdsPlace = false;
                _ = Follow(confirmation, trace.Value, phase, during);
            }

            trace = null;
            return new StepOutcome(BytesSent: message.Body.Length);
        }
        catch (Exception error) when (error is not TemplateRenderException && !cancellation.IsCancellationRequested)
        {
            return new StepOutcome(FailureOf(error));
        }
        finally
        {
            if (trace is { } failed)
            {
                phase.Tracker.Doubt(failed);
            }

            if (holdsPlace)
            {
                window!.Release();
            }

            turn.Release();
        }
    }

    public Task FlushAsync() =>
        BestEffort.Close(() => sender?.FlushAsync(CancellationToken.None) ?? Task.CompletedTask);

    private async Task Follow(Task confirmation, MessageTrace trace, QueuePhase phase, Epoch during)
    {
        phase.AwaitConfirm();
        await confirmation.WaitAsync(during.Source.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (confirmation.IsCompletedSuccessfully)
        {
            phase.EndConfirm(trace, new TimeSpan(clock.Ticks - trace.Due), failure: null);
        }
        else
        {
            var failure = confirmation switch
            {
                { Exception: { } error } => FailureOf(error.InnerException!),
                { IsCanceled: true } => new StepFailure("Broker error"),
                _ => during.Why,
            };
            phase.EndConfirm(trace, latency: null, failure);
        }

        window!.Release();
    }

    private sealed class Epoch
    {
        public CancellationTokenSource Source { get; } = new();

        public StepFailure? Why { get; set; }
    }
}
