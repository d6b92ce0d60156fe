namespace PerfOps.Messaging.Contract;

/// <summary>Browses through a subscription, where a protocol has no sign that the last message has come.</summary>
internal sealed class Browser
{
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(1);

    private long seen;

    public Browser(Func<Message, bool> show) =>
        Intake = new Intake(message => new(Interlocked.Increment(ref seen) > 0 && show(message)));

    public Intake Intake { get; }

    /// <summary>Until enough have been shown, or none has come for a second.</summary>
    public async Task WaitAsync(CancellationToken cancellation)
    {
        const int Looks = 20;
        for (
            var (still, before) = (0, 0L);
            still < Looks && !Intake.IsClosed;
            (still, before) = (seen == before ? still + 1 : 0, seen)
        )
        {
            await Task.Delay(Quiet / Looks, cancellation);
        }

        await Intake.CloseAsync();
    }
}
