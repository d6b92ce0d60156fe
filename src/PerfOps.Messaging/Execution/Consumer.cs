namespace PerfOps.Messaging.Execution;

/// <summary>One subscription. It takes messages at its pace, and enters each in the round that is under way.</summary>
internal sealed class Consumer(int number, ConsumerAssignment assignment, QueueStep plan, QueuePhaseSequence phases)
{
    /// <summary>How late a timer may be. That much is made up, so that short delays average out right.</summary>
    public static readonly TimeSpan Slack = TimeSpan.FromMilliseconds(20);

    private readonly int copy = plan.Source!.Capabilities switch
    {
        { SharesRoutes: true, IsBroadcast: var toEach } => toEach ? number : number % plan.Destinations.Count,
        { IsBroadcast: var toEach } => toEach ? assignment.Index : 0,
    };
    private long busyUntil;

    public Subscription Subscription => field ??= new(assignment, TakeAsync);

    private async ValueTask<bool> TakeAsync(Message message)
    {
        var trace = MessageTrace.Of(message);
        while (await phases.CurrentAsync() is { } phase)
        {
            if (plan.Sink is not null && trace?.Origin != phase.Tracker.Origin)
            {
                return TakeStray(trace, phase);
            }

            // A partner's warm-up ends well before the common start.
            if (plan.HasPartner && trace?.Due < phase.StartedAt - (TimeSpan.TicksPerSecond / 4))
            {
                return true;
            }

            if (plan.ConsumerRate is { } rate)
            {
                await phase.Run.Clock.WaitUntil(phase.NextTurn(rate), phases.Closing);
            }

            if (phases.Enter(phase, message, trace, assignment.Destination, copy, number) is { } isTaken)
            {
                await Process(phase);
                return isTaken;
            }
        }

        return false;
    }

    // What is left of a warm-up is ours to discard.
    private bool TakeStray(MessageTrace? trace, QueuePhase phase)
    {
        if (trace is { } known && phases.IsOurs(known.Origin))
        {
            return true;
        }

        if (phases.NeedsCare)
        {
            phase.Run.Stop.Abort(
                $"'{assignment.Destination}' holds messages that this run did not publish, and they were left there, "
                    + "with any of the run's own. Give -Force to consume them."
            );
            return false;
        }

        phase.NoteForeign();
        return true;
    }

    private Task Process(QueuePhase phase)
    {
        var delay =
            plan.ConsumerDelay.Max == TimeSpan.Zero ? TimeSpan.Zero : plan.ConsumerDelay.At(phase.Run.Clock.Now);
        if (delay == TimeSpan.Zero)
        {
            return Task.CompletedTask;
        }

        var now = phases.Clock.Ticks;
        busyUntil = (now - busyUntil > Slack.Ticks ? now : busyUntil) + delay.Ticks;
        return phase.Run.Clock.WaitUntil(phase.Run.Clock.Now + new TimeSpan(busyUntil - now), phases.Closing);
    }
}
