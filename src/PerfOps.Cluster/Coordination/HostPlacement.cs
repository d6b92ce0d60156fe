using PerfOps.Cluster.Protocol;
using PerfOps.Cluster.Workers;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Cluster.Coordination;

/// <summary>Which host does what.</summary>
/// <param name="Placement">
/// The scenarios of each group, of which * is every host but the coordinator; null to share all among all.
/// </param>
/// <param name="InPairs">Whether the first half of the hosts publish, each for one of the second half.</param>
internal sealed record HostPlacement(
    IReadOnlyDictionary<string, IReadOnlyList<string>>? Placement = null,
    bool InPairs = false
)
{
    public const string AnyGroup = "*";

    public bool IncludesCoordinator =>
        Placement?.Any(pair => Is(pair.Key, LocalWorkerChannel.GroupName) && pair.Value.Count > 0) == true;

    /// <summary>Refuses what no set of hosts could make right.</summary>
    public void Check(Plan plan)
    {
        var hasBothSides =
            plan.Scenarios.Count > 0 && plan.Queue?.OtherSeries.Contains(MessageCounts.ConsumeSeries) == true;
        if (InPairs && (!hasBothSides || plan.Load.IsEndless))
        {
            throw new PerfOpsException("-Pair needs a queue run with producers, consumers and a duration.");
        }

        if (Placement is null)
        {
            return;
        }

        if (plan.Queue is not null)
        {
            throw new PerfOpsException("A queue run has no scenarios to place. To split its sides, give -Pair.");
        }

        var names = plan.Scenarios.Select(scenario => scenario.Name).ToList();
        var placed = Placement.Values.SelectMany(list => list).ToList();
        if (placed.Except(names, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw new PerfOpsException(
                $"The placement names no scenario '{unknown}'. {Suggestion.For(unknown, names)}"
            );
        }

        if (names.Except(placed, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unplaced)
        {
            throw new PerfOpsException($"The scenario '{unplaced}' is placed on no group.");
        }
    }

    /// <summary>Each host's job, from one that holds what they share. A host with nothing to do is left out.</summary>
    public Dictionary<WorkerHandle, WorkerJob> Assign(IReadOnlyList<WorkerHandle> members, Plan plan, WorkerJob common)
    {
        if (InPairs)
        {
            if (members.Count % 2 != 0)
            {
                throw new PerfOpsException($"-Pair needs an even number of hosts, and there are {members.Count}.");
            }

            var pairs = members.Count / 2;
            return members
                .Index()
                .ToDictionary(
                    one => one.Item,
                    one =>
                        common with
                        {
                            Segment = new(one.Index % pairs, pairs),
                            Role = one.Index < pairs ? QueueRole.Sender : QueueRole.Receiver,
                        }
                );
        }

        if (Placement is null)
        {
            return members
                .Index()
                .ToDictionary(one => one.Item, one => common with { Segment = new(one.Index, members.Count) });
        }

        var jobs = new Dictionary<WorkerHandle, WorkerJob>();
        foreach (var scenario in plan.Scenarios)
        {
            var groups = Placement
                .Where(pair => pair.Value.Any(name => Is(name, scenario.Name)))
                .Select(pair => pair.Key)
                .ToList();
            if (groups.Find(group => !members.Any(worker => BelongsTo(worker, group))) is { } empty)
            {
                throw new PerfOpsException(
                    $"No host is in the group '{empty}'. The groups are: "
                        + $"{string.Join(", ", members.Select(worker => worker.Group ?? "(none)").Distinct())}."
                );
            }

            var hosts = members.Where(worker => groups.Exists(group => BelongsTo(worker, group))).ToList();
            foreach (var (index, worker) in hosts.Index())
            {
                var amongAll = new ExecutionSegment(
                    members.Index().First(member => member.Item == worker).Index,
                    members.Count
                );
                jobs.TryAdd(worker, common with { Placed = [], Segment = amongAll });
                jobs[worker].Placed![scenario.Name] = new ExecutionSegment(index, hosts.Count);
            }
        }

        return jobs;
    }

    private static bool Is(string? one, string other) => other.Equals(one, StringComparison.OrdinalIgnoreCase);

    private static bool BelongsTo(WorkerHandle worker, string group) =>
        group == AnyGroup ? !Is(worker.Group, LocalWorkerChannel.GroupName) : Is(worker.Group, group);
}
