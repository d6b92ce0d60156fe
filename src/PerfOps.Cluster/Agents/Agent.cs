using PerfOps.Cluster.Coordination;
using PerfOps.Cluster.Protocol;
using PerfOps.Cluster.Workers;
using PerfOps.Engine.Timing;
using PerfOps.Monitoring.Generator;

namespace PerfOps.Cluster.Agents;

/// <summary>Waits on an MQTT broker, and works for one coordinator at a time.</summary>
internal sealed class Agent : IDisposable
{
    private readonly Lock gate = new();
    private readonly string id = Coordinator.NewId();
    private readonly MqttChannelSettings address;
    private readonly AgentAnnouncement announcement;
    private readonly PlanBundleLoader read;
    private readonly Action<string> log;
    private readonly MqttChannel channel;
    private (string Coordinator, Worker Worker)? engagement;
    private string? dismissed;

    /// <param name="log">Called from any thread.</param>
    public Agent(MqttChannelSettings address, string name, string? group, PlanBundleLoader read, Action<string> log)
    {
        this.address = address;
        this.read = read;
        this.log = log;
        announcement = new AgentAnnouncement(name, group, Version);
        channel = new MqttChannel(address, [address.Call, address.Orders(id)], Hear);
    }

    public static string? Version => MachineInfo.Describe(null).PerfOpsVersion;

    public Task OpenAsync(CancellationToken stop) => channel.OpenAsync(stop);

    public void Dispose()
    {
        channel.Dispose();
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
                    engagement is null && MqttChannelSettings.IsWord(text)
                        ? channel.SendAsync(address.Answers(text, id, "hello"), MessageSerializer.Write(announcement))
                        : null;
            }
            else if (
                MessageSerializer.Read<WorkerCommand>(text) is { } command
                && MqttChannelSettings.IsWord(command.Coordinator)
            )
            {
                Obey(command);
            }
        }
    }

    private void Obey(WorkerCommand command)
    {
        // A run that was stopped for want of commands is not begun again.
        if (command.Coordinator == dismissed || (engagement is { } busy && busy.Coordinator != command.Coordinator))
        {
            var refusal = new WorkerStatus(command.SentAt, DateTime.UtcNow.Ticks, command.Run, WorkerState.Done)
            {
                Refusal =
                    command.Coordinator == dismissed
                        ? "It lost its coordinator."
                        : "It is working for another coordinator.",
            };
            _ = channel.SendAsync(address.Answers(command.Coordinator, id, "report"), MessageSerializer.Write(refusal));
            return;
        }

        if (engagement is null)
        {
            log("Working for a coordinator.");
            engagement = (command.Coordinator, new Worker(read, new SystemScheduler()));
        }

        _ = channel.SendAsync(
            address.Answers(command.Coordinator, id, "report"),
            MessageSerializer.Write(engagement.Value.Worker.Answer(command))
        );
        if (command.IsLast)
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
