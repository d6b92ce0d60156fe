namespace PerfOps.Messaging.Abstractions;

/// <summary>Browses through a subscription, where a protocol has no sign that the last message has come.</summary>
internal sealed class SubscriptionBrowser
{
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(1);

    private long seen;

    public SubscriptionBrowser(Func<Message, bool> show) =>
        Deliveries = new DeliveryHandler(message => new(Interlocked.Increment(ref seen) > 0 && show(message)));

    public DeliveryHandler Deliveries { get; }

    /// <summary>Until enough have been shown, or none has come for a second.</summary>
    public async Task WaitAsync(CancellationToken cancellation)
    {
        const int Looks = 20;
        for (
            var (still, before) = (0, 0L);
            still < Looks && !Deliveries.IsClosed;
            (still, before) = (seen == before ? still + 1 : 0, seen)
        )
        {
            await Task.Delay(Quiet / Looks, cancellation);
        }

        await Deliveries.CloseAsync();
    }
}
