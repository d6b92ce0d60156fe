using System.Diagnostics.CodeAnalysis;
using PerfOps.Load;
using PerfOps.Messaging.Contract;
using PerfOps.Messaging.Reading;

namespace PerfOps.Messaging.Running;

/// <summary>A step that publishes one message, and lasts until the broker has confirmed it.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never used holds nothing.")]
internal sealed class PublishRig : IRig
{
    private readonly SemaphoreSlim turn = new(1);
    private readonly PublishStep step;
    private readonly Topology topology;
    private readonly Line line;
    private readonly long start;
    private readonly TimeProvider time;
    private volatile ISender? sender;

    public PublishRig(PublishStep step, RigHost host)
    {
        (this.step, time, start) = (step, host.Time, host.Time.GetTimestamp());
        var outages = new Outages(host.Time);
        topology = new Topology(step.Sink, [step.Destination], forConsuming: false, host, outages);
        line = new Line(step.Sink, outages, async (link, cancellation) =>
        {
            await topology.Ready.WaitAsync(cancellation);
            sender = await link.OpenSenderAsync(step.Destination, cancellation);
        });
    }

    public bool Receives => false;

    public Task<string?> OpenAsync(CancellationToken stop) => QueueRig.TryOpen(step.Target, async () =>
        {
            await topology.OpenAsync(stop);
            await line.OpenAsync(stop);
        });

    public async ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation)
    {
        var message = step.Payload.Build(iteration, time.GetElapsedTime(start), stamp: null);
        try
        {
            await (await SendAsync(message, cancellation) ?? Task.CompletedTask).WaitAsync(cancellation);
            return new StepOutcome(BytesSent: message.Body.Length);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            return new StepOutcome(Producer.FailureOf(error));
        }
    }

    // What it published is for others, so its queue stays.
    public async Task<IReadOnlyList<string>> CloseAsync()
    {
        await line.CloseAsync();
        return await topology.CloseAsync(keep: true);
    }

    private async Task<Task?> SendAsync(Message message, CancellationToken cancellation)
    {
        await line.Ready.WaitAsync(cancellation);
        await turn.WaitAsync(cancellation);
        try
        {
            var confirmation = await sender!.SendAsync(message, cancellation);
            await sender.FlushAsync(cancellation);
            return confirmation;
        }
        finally
        {
            turn.Release();
        }
    }
}
