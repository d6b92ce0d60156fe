using System.Collections.Concurrent;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Cluster.Agents;

/// <summary>Calls the roll until enough agents have answered, and then carries the coordinator's links to them.</summary>
/// <param name="groups">Those that are wanted, each of which must have an agent; empty for any.</param>
internal sealed class AgentFinder(
    BusAddress address,
    string coordinator,
    int count,
    IReadOnlyList<string> groups,
    TimeSpan timeout
) : IDisposable
{
    private static readonly TimeSpan BetweenCalls = TimeSpan.FromMilliseconds(200);

    private readonly ConcurrentDictionary<string, AgentLink> found = new();
    private Bus? bus;

    public async Task FindAsync(List<IHostLink> links, Action<string> show, CancellationToken stop)
    {
        bus = new Bus(address, [address.Answers(coordinator, "+", "+")], Hear);
        await bus.OpenAsync(stop);
        var start = TimeProvider.System.GetTimestamp();
        while (true)
        {
            var fit = found
                .Values.Where(link =>
                    link.Greeting.Version == Agent.Version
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
                        $" {link.Name} (group {link.Group ?? "none"}, version {link.Greeting.Version}) does not fit."
                    )
                    .Take(5);
                throw new PerfOpsException(
                    $"Only {fit.Count} of {Figures.Plural(count, "agent")} answered on {address} within {Durations.Format(timeout)}"
                        + $"{(fit.Count == 0 ? "" : $": {string.Join(", ", fit.Take(10).Select(link => link.Name))}")}.{(absent.Count == 0 ? "" : $" None is in the group '{absent[0]}'.")}{string.Concat(unfit)}"
                );
            }

            show($"{fit.Count} of {Figures.Plural(count, "agent")} found");
            await bus.SendAsync(address.Call, coordinator);
            await Task.Delay(BetweenCalls, stop);
        }
    }

    public void Dispose() => bus?.Dispose();

    private void Hear(string topic, string text)
    {
        var agent = topic.Split('/')[^2];
        if (
            topic.EndsWith("/hello", StringComparison.Ordinal)
            && BusAddress.IsWord(agent)
            && Wire.Read<Greeting>(text) is { } greeting
        )
        {
            found.TryAdd(agent, new AgentLink(bus!, address.Orders(agent), greeting));
        }
        else if (found.TryGetValue(agent, out var link) && Wire.Read<Report>(text) is { } report)
        {
            link.Listener(report);
        }
    }

    private sealed class AgentLink(Bus bus, string topic, Greeting greeting) : IHostLink
    {
        private Task sending = Task.CompletedTask;

        public Greeting Greeting => greeting;

        public string Name => greeting.Name;

        public string? Group => greeting.Group;

        public string? Broken => null;

        public Action<Report> Listener { get; set; } = _ => { };

        public void Send(Order order) => sending = bus.SendAsync(topic, Wire.Write(order));

        public void Dispose() => sending.Wait(TimeSpan.FromSeconds(1));
    }
}
