using System.Diagnostics.CodeAnalysis;
using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;

namespace PerfOps.Messaging.Execution;

/// <summary>A step that publishes one message, and lasts until the broker has confirmed it.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never used holds nothing.")]
internal sealed class PublishAction : IStepAction, ISessionResource
{
    private readonly SemaphoreSlim turn = new(1);
    private readonly PublishStep step;
    private readonly OutageTracker outages;
    private readonly Topology topology;
    private readonly ReconnectingConnection reconnecting;
    private readonly long start;
    private readonly TimeProvider time;
    private volatile ISender? sender;
    private volatile TaskCompletionSource broken = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long sentCount;

    public PublishAction(PublishStep step, StepServices services)
    {
        this.step = step;
        time = services.Time;
        start = services.Time.GetTimestamp();
        outages = new OutageTracker(time);
        topology = new Topology(step.Sink, [step.Destination], forConsuming: false, services, outages);
        reconnecting = topology.Connect(
            async (connection, cancellation) =>
                sender = await connection.OpenSenderAsync(step.Destination, cancellation),
            onBroken: () =>
                Interlocked.Exchange(ref broken, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult()
        );
    }

    public Task<SetupFailure?> OpenAsync(CancellationToken stop) => QueueAction.TryOpen(step.Target, async () =>
        {
            await topology.OpenAsync(stop);
            await reconnecting.OpenAsync(stop);
        });

    public async ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation)
    {
        var number = Interlocked.Increment(ref sentCount) - 1;
        var message = step.Payload.Build(iteration, time.GetElapsedTime(start), trace: null, number);
        try
        {
            await reconnecting.Ready.WaitAsync(cancellation);
            var lost = broken.Task;
            var confirmation = await SendAsync(message, cancellation) ?? Task.CompletedTask;
            if (await Task.WhenAny(confirmation, lost).WaitAsync(cancellation) != confirmation)
            {
                return new StepOutcome(new StepFailure("Connection lost", outages.LastCause));
            }

            await confirmation;
            return new StepOutcome(BytesSent: message.Body.Length);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            return new StepOutcome(Producer.FailureOf(error));
        }
    }

    public async Task<IReadOnlyList<string>> CloseAsync()
    {
        await reconnecting.CloseAsync();
        return await topology.CloseAsync(keep: step.Sink.Creates);
    }

    private async Task<Task?> SendAsync(Message message, CancellationToken cancellation)
    {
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
