namespace PerfOps.Messaging.Abstractions;

/// <summary>Browses through a subscription, where a protocol has no sign that the last message has come.</summary>
internal sealed class SubscriptionBrowser
{
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(1);

    private long seen;

    public SubscriptionBrowser(Func<Message, bool> show) =>
        Deliveries = new DeliveryHandler(message => new(Interlocked.Increment(ref seen) > 0 && show(message)));

    public DeliveryHandler Deliveries { get; }

    /// <summary>Waits until enough messages have been shown, or none has come for a second.</summary>
    public async Task WaitAsync(CancellationToken cancellation)
    {
        const int Polls = 20;
        var quietPolls = 0;
        while (quietPolls < Polls && !Deliveries.IsClosed)
        {
            var seenBefore = Interlocked.Read(ref seen);
            await Task.Delay(Quiet / Polls, cancellation);
            quietPolls = Interlocked.Read(ref seen) == seenBefore ? quietPolls + 1 : 0;
        }

        await Deliveries.CloseAsync();
    }
}
