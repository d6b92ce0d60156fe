using PerfOps.Load;
using PerfOps.Running;

namespace PerfOps.Cluster.Agents;

/// <summary>Waits on an MQTT broker, and works for one coordinator at a time.</summary>
internal sealed class Agent : IDisposable
{
    private readonly Lock gate = new();
    private readonly string id = Coordinator.NewId();
    private readonly BusAddress address;
    private readonly Greeting greeting;
    private readonly ParcelReader read;
    private readonly Action<string> log;
    private readonly Bus bus;
    private (string Coordinator, Worker Worker)? engagement;
    private string? dismissed;

    /// <param name="log">Called from any thread.</param>
    public Agent(BusAddress address, string name, string? group, ParcelReader read, Action<string> log)
    {
        (this.address, this.read, this.log, greeting) = (address, read, log, new Greeting(name, group, Version));
        bus = new Bus(address, [address.Call, address.Orders(id)], Hear);
    }

    public static string? Version => ThisMachine.Describe(null).PerfOpsVersion;

    public Task OpenAsync(CancellationToken stop) => bus.OpenAsync(stop);

    public void Dispose()
    {
        bus.Dispose();
        engagement?.Worker.Dispose();
    }

    private void Hear(string topic, string text)
    {
        lock (gate)
        {
            if (engagement is { Worker.IsForsaken: true })
            {
                Release("Lost the coordinator, and stopped.");
            }

            if (topic == address.Call)
            {
                _ =
                    engagement is null && BusAddress.IsWord(text)
                        ? bus.SendAsync(address.Answers(text, id, "hello"), Wire.Write(greeting))
                        : null;
            }
            else if (Wire.Read<Order>(text) is { } order && BusAddress.IsWord(order.Coordinator))
            {
                Obey(order);
            }
        }
    }

    private void Obey(Order order)
    {
        // A run that was stopped for want of orders is not begun again.
        if (order.Coordinator == dismissed || (engagement is { } busy && busy.Coordinator != order.Coordinator))
        {
            var refusal = new Report(order.SentAt, DateTime.UtcNow.Ticks, order.Run, Phase.Done)
            {
                Refusal =
                    order.Coordinator == dismissed
                        ? "It lost its coordinator."
                        : "It is working for another coordinator.",
            };
            _ = bus.SendAsync(address.Answers(order.Coordinator, id, "report"), Wire.Write(refusal));
            return;
        }

        if (engagement is null)
        {
            log("Working for a coordinator.");
            engagement = (order.Coordinator, new Worker(read, new SystemScheduler()));
        }

        _ = bus.SendAsync(
            address.Answers(order.Coordinator, id, "report"),
            Wire.Write(engagement.Value.Worker.Answer(order))
        );
        if (order.IsLast)
        {
            Release("Done.");
        }
    }

    private void Release(string note)
    {
        (dismissed, var worker) = engagement!.Value;
        engagement = null;
        log(note);
        _ = Task.Run(worker.Dispose);
    }
}
