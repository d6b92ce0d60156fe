using System.Collections.Concurrent;
using PerfOps.Cluster.Protocol;
using PerfOps.Text;

namespace PerfOps.Cluster.Agents;

/// <summary>
/// Calls the roll until enough agents have answered, and then carries the coordinator's links to them.
/// </summary>
/// <param name="groups">Those that are wanted, each of which must have an agent; empty for any.</param>
internal sealed class AgentFinder(
    MqttChannelSettings address,
    string coordinator,
    int count,
    IReadOnlyList<string> groups,
    TimeSpan timeout
) : IDisposable
{
    private static readonly TimeSpan BetweenCalls = TimeSpan.FromMilliseconds(200);

    private readonly ConcurrentDictionary<string, AgentLink> found = new();
    private MqttChannel? channel;

    public async Task FindAsync(List<IWorkerChannel> links, Action<string> show, CancellationToken stop)
    {
        channel = new MqttChannel(address, [address.Answers(coordinator, "+", "+")], Hear);
        await channel.OpenAsync(stop);
        var start = TimeProvider.System.GetTimestamp();
        while (true)
        {
            var fit = found
                .Values.Where(link =>
                    link.Announcement.Version == Agent.Version
                    && (groups.Count == 0 || groups.Contains(link.Group, StringComparer.OrdinalIgnoreCase))
                )
                .OrderBy(link => link.Name, StringComparer.Ordinal)
                .ToList();
            var absent = groups.Except(fit.Select(link => link.Group), StringComparer.OrdinalIgnoreCase).ToList();
            if (fit.Count >= count && absent.Count == 0)
            {
                links.AddRange(
                    fit.DistinctBy(link => groups.Count == 0 ? "" : link.Group)
                        .Union(fit)
                        .Take(Math.Max(count, groups.Count))
                );
                return;
            }

            if (TimeProvider.System.GetElapsedTime(start) > timeout)
            {
                var unfit = found
                    .Values.Except(fit)
                    .Select(link =>
                        $" {link.Name} (group {link.Group ?? "none"}, "
                        + $"version {link.Announcement.Version}) does not fit."
                    )
                    .Take(5);
                throw new PerfOpsException(
                    $"Only {fit.Count} of {NumberFormat.Plural(count, "agent")} answered on {address} within "
                        + $"{Durations.Format(timeout)}"
                        + $"{(fit.Count == 0 ? "" : $": {string.Join(", ", fit.Take(10).Select(link => link.Name))}")}.{(absent.Count == 0 ? "" : $" None is in the group '{absent[0]}'.")}{string.Concat(unfit)}"
                );
            }

            show($"{fit.Count} of {NumberFormat.Plural(count, "agent")} found");
            await channel.SendAsync(address.Call, coordinator);
            await Task.Delay(BetweenCalls, stop);
        }
    }

    public void Dispose() => channel?.Dispose();

    private void Hear(string topic, string text)
    {
        var agent = topic.Split('/')[^2];
        if (
            topic.EndsWith("/hello", StringComparison.Ordinal)
            && MqttChannelSettings.IsWord(agent)
            && MessageSerializer.Read<AgentAnnouncement>(text) is { } announcement
        )
        {
            found.TryAdd(agent, new AgentLink(channel!, address.Orders(agent), announcement));
        }
        else if (found.TryGetValue(agent, out var link) && MessageSerializer.Read<WorkerStatus>(text) is { } status)
        {
            link.Listener(status);
        }
    }

    private sealed class AgentLink(MqttChannel channel, string topic, AgentAnnouncement announcement) : IWorkerChannel
    {
        private Task sending = Task.CompletedTask;

        public AgentAnnouncement Announcement => announcement;

        public string Name => announcement.Name;

        public string? Group => announcement.Group;

        public Exception? Failure => null;

        public Action<WorkerStatus> Listener { get; set; } = _ => { };

        public void Send(WorkerCommand command) => sending = channel.SendAsync(topic, MessageSerializer.Write(command));

        public void Dispose() => sending.Wait(TimeSpan.FromSeconds(1));
    }
}
