using System.Diagnostics.CodeAnalysis;
using PerfOps.Load;
using PerfOps.Messaging.Contract;
using PerfOps.Messaging.Reading;

namespace PerfOps.Messaging.Running;

/// <summary>One stream of messages to one destination, in order, with a window of those that await their confirmation.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Its semaphores and token sources have no handle and no timer.")]
internal sealed class Producer(int stream, string destination, QueueStep plan, SteadyClock clock)
{
    private readonly SemaphoreSlim turn = new(1);
    private readonly SemaphoreSlim? window = plan.ConfirmWindow > 0 ? new(plan.ConfirmWindow) : null;
    private volatile Epoch epoch = new();
    private volatile ISender? sender;

    public Line? Line { get; set; }

    public static Failure FailureOf(Exception error) =>
        error is RefusedException
            ? new Failure(error.Message)
            : new Failure("Broker error", Running.Line.Explain(error));

    public async Task OpenAsync(ILink link, CancellationToken cancellation) =>
        sender = await link.OpenSenderAsync(destination, cancellation);

    /// <summary>Stops waiting for the confirmations that are under way.</summary>
    /// <param name="why">Null for an abort.</param>
    public void GiveUp(Failure? why)
    {
        var ended = Interlocked.Exchange(ref epoch, new Epoch());
        ended.Why = why;
        ended.Source.Cancel();
    }

    public async ValueTask<StepOutcome> PublishAsync(Iteration iteration, Round round, CancellationToken cancellation)
    {
        var due = clock.Ticks - (round.Run.Clock.Now - iteration.Due).Ticks;
        await turn.WaitAsync(cancellation);
        var (holdsPlace, stamp) = (false, default(Stamp?));
        try
        {
            await (window?.WaitAsync(cancellation) ?? Task.CompletedTask);
            holdsPlace = window is not null;

            // While the broker is away, messages wait, and their latency shows the gap.
            var during = epoch;
            while (!Line!.Ready.IsCompletedSuccessfully)
            {
                await Line.Ready.WaitAsync(cancellation);
                during = epoch;
            }

            stamp = round.Ledger.Issue(stream, due);
            var message = plan.Payload.Build(
                iteration,
                iteration.Due,
                plan.Sink!.Traits.CarriesHeaders || plan.Payload.HasRoomForStamp ? stamp : null
            );
            var confirmation = await sender!.SendAsync(message, cancellation);
            if (confirmation is not null && holdsPlace)
            {
                holdsPlace = false;
                _ = Follow(confirmation, stamp.Value, round, during);
            }

            stamp = null;
            return new StepOutcome(BytesSent: message.Body.Length);
        }
        catch (Exception error)
            when (error is not Templates.UnbuildableException && !cancellation.IsCancellationRequested)
        {
            return new StepOutcome(FailureOf(error));
        }
        finally
        {
            if (stamp is { } failed)
            {
                round.Ledger.Doubt(failed);
            }

            _ = holdsPlace ? window!.Release() : 0;
            turn.Release();
        }
    }

    public Task FlushAsync() => Quietly.Close(() => sender?.FlushAsync(CancellationToken.None) ?? Task.CompletedTask);

    private async Task Follow(Task confirmation, Stamp stamp, Round round, Epoch during)
    {
        round.AwaitConfirm();
        await confirmation.WaitAsync(during.Source.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        round.EndConfirm(
            stamp,
            confirmation.IsCompletedSuccessfully ? new TimeSpan(clock.Ticks - stamp.Due) : null,
            confirmation.Exception is { } error ? FailureOf(error.InnerException!)
                : confirmation.IsCanceled ? new Failure("Broker error")
                : during.Why
        );
        window!.Release();
    }

    private sealed class Epoch
    {
        public CancellationTokenSource Source { get; } = new();

        public Failure? Why { get; set; }
    }
}
