using System.Threading.Channels;
using PerfOps.Load;
using PerfOps.Messaging.Contract;
using PerfOps.Messaging.Reading;

namespace PerfOps.Messaging.Running;

/// <summary>A step that waits for the next message. All users share one subscription, which acknowledges only what a step took.</summary>
internal sealed class ConsumeRig : IRig
{
    private readonly Channel<TaskCompletionSource<int>> waiters = Channel.CreateUnbounded<TaskCompletionSource<int>>();
    private readonly ConsumeStep step;
    private readonly Topology topology;
    private readonly Intake intake;
    private readonly Line line;
    private Func<Task>? unsubscribe;

    public ConsumeRig(ConsumeStep step, RigHost host)
    {
        var outages = new Outages(host.Time);
        (this.step, intake) = (step, new Intake(TakeAsync));
        topology = new Topology(step.Source, step.Destinations, forConsuming: true, host, outages)
        {
            MayTakeOthers = step.MayTakeOthers,
        };
        line = new Line(step.Source, outages, async (link, cancellation) =>
        {
            await topology.Ready.WaitAsync(cancellation);
            unsubscribe = await link.SubscribeAsync(new Seat(step.Destination), intake, cancellation);
        });
    }

    public bool Receives => true;

    public Task<string?> OpenAsync(CancellationToken stop) => QueueRig.TryOpen(step.Target, async () =>
        {
            await topology.OpenAsync(stop);
            await line.OpenAsync(stop);
        });

    public async ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation)
    {
        var waiter = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
        await using var link = cancellation.Register(() => waiter.TrySetCanceled(cancellation));
        waiters.Writer.TryWrite(waiter);
        return new StepOutcome(BytesReceived: await waiter.Task);
    }

    public async Task<IReadOnlyList<string>> CloseAsync()
    {
        waiters.Writer.TryComplete();
        await Quietly.Close(async () =>
        {
            await intake.CloseAsync();
            await (unsubscribe?.Invoke() ?? Task.CompletedTask);
        });
        await line.CloseAsync();
        return await topology.CloseAsync(keep: false);
    }

    private async ValueTask<bool> TakeAsync(Message message)
    {
        await foreach (var waiter in waiters.Reader.ReadAllAsync())
        {
            if (waiter.TrySetResult(message.Body.Length))
            {
                return true;
            }
        }

        return false;
    }
}
