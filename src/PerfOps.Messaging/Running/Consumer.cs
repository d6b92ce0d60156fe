using PerfOps.Messaging.Contract;
using PerfOps.Messaging.Reading;

namespace PerfOps.Messaging.Running;

/// <summary>One subscription. It takes messages at its pace, and enters each in the round that is under way.</summary>
internal sealed class Consumer
{
    /// <summary>How late a timer may be. That much is made up, so that short delays average out right.</summary>
    public static readonly TimeSpan Slack = TimeSpan.FromMilliseconds(20);

    private readonly int number;
    private readonly int copy;
    private readonly Seat seat;
    private readonly QueueStep plan;
    private readonly Rounds rounds;
    private readonly Intake intake;
    private Func<Task>? unsubscribe;
    private long busyUntil;

    public Consumer(int number, Seat seat, QueueStep plan, Rounds rounds)
    {
        (this.number, this.seat, this.plan, this.rounds) = (number, seat, plan, rounds);
        intake = new Intake(TakeAsync);
        copy = plan.Source!.Traits switch
        {
            { SharesRoutes: true, IsBroadcast: var toEach } => toEach ? number : number % plan.Destinations.Count,
            { IsBroadcast: var toEach } => toEach ? seat.Index : 0,
        };
    }

    public async Task OpenAsync(ILink link, CancellationToken cancellation) =>
        unsubscribe = await link.SubscribeAsync(seat, intake, cancellation);

    public Task CloseAsync() =>
        Quietly.Close(async () =>
        {
            await intake.CloseAsync();
            await (Interlocked.Exchange(ref unsubscribe, null)?.Invoke() ?? Task.CompletedTask);
        });

    private async ValueTask<bool> TakeAsync(Message message)
    {
        var stamp = Stamp.Of(message);
        while (await rounds.CurrentAsync() is { } round)
        {
            if (plan.Sink is not null && stamp?.Origin != round.Ledger.Origin)
            {
                return TakeStray(stamp, round);
            }

            // A partner's warm-up ends well before the common start.
            if (plan.HasPartner && stamp?.Due < round.StartedAt - (TimeSpan.TicksPerSecond / 4))
            {
                return true;
            }

            if (plan.ConsumerRate is { } rate)
            {
                await round.Run.Clock.WaitUntil(round.NextTurn(rate), rounds.Closing);
            }

            if (rounds.Enter(round, message, stamp, copy, number) is { } isTaken)
            {
                await Process(round);
                return isTaken;
            }
        }

        return false;
    }

    // What is left of a warm-up is ours to discard.
    private bool TakeStray(Stamp? stamp, Round round)
    {
        if (stamp is { } known && rounds.IsOurs(known.Origin))
        {
            return true;
        }

        if (rounds.NeedsCare)
        {
            round.Run.Stop.Abort(
                $"'{seat.Destination}' holds messages that this run did not publish, and they were left there, with any of the run's own. Give -Force to consume them."
            );
            return false;
        }

        round.NoteForeign();
        return true;
    }

    private Task Process(Round round)
    {
        if (plan.ConsumerDelay == TimeSpan.Zero)
        {
            return Task.CompletedTask;
        }

        var now = rounds.Clock.Ticks;
        busyUntil = (now - busyUntil > Slack.Ticks ? now : busyUntil) + plan.ConsumerDelay.Ticks;
        return round.Run.Clock.WaitUntil(round.Run.Clock.Now + new TimeSpan(busyUntil - now), rounds.Closing);
    }
}
