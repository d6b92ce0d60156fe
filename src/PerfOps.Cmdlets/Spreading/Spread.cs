using System.Globalization;
using System.Management.Automation.Runspaces;
using PerfOps.Binding;
using PerfOps.Cluster;
using PerfOps.Cluster.Agents;
using PerfOps.Documents;
using PerfOps.Formats.NBomber;
using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Running;
using PerfOps.Scripting;

namespace PerfOps.Spreading;

/// <summary>Reads the parameters that say where a load is made: on sessions, on agents, as one shard, or simply here.</summary>
internal sealed class Spread(Arguments arguments, PSSession[]? sessions, PlanSource source, DataNode? config)
    : IDisposable
{
    private readonly ClusterSettings? settings = ClusterSettings.Read(config);
    private readonly ParcelPacker packer = new();
    private readonly string id = Coordinator.NewId();
    private Layout layout = new();
    private Parcel? parcel;
    private Coordinator? coordinator;
    private AgentFinder? agents;
    private DateTimeOffset? startAt;

    public bool IsRemote => sessions is not null || Broker is not null;

    public Share? Shard { get; private set; }

    /// <summary>For -WhatIf; null for a load that is made here.</summary>
    public string? Description { get; private set; }

    private Field? Broker => arguments["Broker"] ?? (sessions is null ? settings?.Broker : null);

    /// <summary>A variable that is not set here may be one that the hosts have.</summary>
    public PlanSurroundings Watch(PlanSurroundings surroundings) =>
        IsRemote ? packer.Watch(surroundings) with { MayLackVariables = true } : surroundings;

    /// <summary>Sends nothing.</summary>
    public void Check(Plan plan, bool mayTakeOthers)
    {
        if (IsRemote)
        {
            CheckRemote(plan, mayTakeOthers);
            return;
        }

        if (
            (
                arguments["Cluster"]
                ?? arguments["Agents"]
                ?? arguments["Placement"]
                ?? arguments["Pair"]
                ?? arguments["BrokerOption"]
                ?? settings?.Id
            ) is
            { } stray
        )
        {
            throw stray.Error("this is about several hosts. Give -Session, or -Broker with an MQTT URL for agents.");
        }

        Shard = arguments["Shard"] is { } shard
            ? plan.Repeat == 1
                ? Shards.Read(shard)
                : throw shard.Error("a shard is one run, so it does not go with -Repeat.")
            : null;
        startAt =
            arguments["StartAt"] is not { } moment ? null
            : DateTimeOffset.TryParse(moment.Text(), CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
            && time - DateTimeOffset.UtcNow < TimeSpan.FromDays(1)
                ? time
            : throw moment.Error("expected a time within a day, such as 2026-03-01T10:00:00Z.");
        Description = Shard is null
            ? null
            : $"This is shard {Shard.Index + 1}/{Shard.Count}, which makes its share of that.";
    }

    public TestHost Equip(TestHost host, Plan plan) =>
        host with
        {
            Hosts = parcel is null
                ? null
                : coordinator = new Coordinator(
                    plan,
                    parcel,
                    layout,
                    (links, show, stop) => FindAsync(plan, links, show, stop),
                    host.Scheduler
                )
                {
                    Id = id,
                },
            StartSignal = startAt is { } moment ? stop => Shards.WaitUntil(moment, host.Scheduler, stop) : null,
        };

    public void Dispose()
    {
        coordinator?.Dispose();
        agents?.Dispose();
    }

    private static MapNode Without(DataNode node, string key) =>
        (MapNode)node with
        {
            Entries =
            [
                .. ((MapNode)node).Entries.Where(entry => !entry.Key.Equals(key, StringComparison.OrdinalIgnoreCase)),
            ],
        };

    private void CheckRemote(Plan plan, bool mayTakeOthers)
    {
        if (
            (arguments["Shard"] ?? arguments["StartAt"] ?? (sessions is null ? null : arguments["Broker"])) is { } clash
        )
        {
            throw clash.Error("give only one of -Session, -Broker and -Shard.");
        }

        if (
            sessions is []
            || sessions?.Any(session => session?.Runspace.RunspaceStateInfo.State != RunspaceState.Opened) == true
            || sessions?.Distinct().Count() < sessions?.Length
        )
        {
            throw new PerfOpsException("-Session: each must be an open session, given once.");
        }

        var placement = arguments["Placement"]
            ?.Entries()
            .ToDictionary(
                pair => pair.Entry.Key,
                pair => (IReadOnlyList<string>)[.. pair.Value.Items().Select(item => item.Text())]
            );
        layout = new Layout(placement ?? settings?.Placement, arguments["Pair"]?.Boolean() == true);
        layout.Check(plan);
        string Pack(IScript script) =>
            sessions is null ? throw new PerfOpsException(ParcelPlans.NoScripts) : ((PortableScript)script).Pack();

        parcel = packer.Pack(
            Without(source.Document, "Watch"),
            Without(source.Parameters.Owner.Node, "Watch"),
            source.Name,
            Pack
        ) with
        {
            Config = config is null ? null : PackedNode.Of(config, Pack),
            MayTakeOthers = mayTakeOthers,
        };
        Description = sessions is null
            ? CheckAgents(Broker!)
            : $"Shared among {Figures.Plural(sessions.Length, "session")}: {string.Join(", ", sessions.Select(session => session.ComputerName))}";
    }

    private string CheckAgents(Field broker)
    {
        var address = BusAddress.Read(
            broker,
            arguments["Cluster"]
                ?? settings?.Id
                ?? throw broker.Error("give -Cluster too, the id that the agents were started with."),
            arguments["BrokerOption"],
            source.Surroundings
        );
        List<string> groups =
        [
            .. layout.Placement?.Keys.Except([LocalLink.GroupName], StringComparer.OrdinalIgnoreCase) ?? [],
        ];
        var count = (int)(
            (arguments["Agents"] ?? settings?.AgentCount)?.Whole(1, 100_000)
            ?? (groups.Count > 0 ? groups.Count : throw broker.Error("give -Agents too, the number to wait for."))
        );
        agents = new AgentFinder(
            address,
            id,
            count,
            groups.Contains(Layout.AnyGroup) ? [] : groups,
            arguments["AgentTimeout"]?.PositiveDuration() ?? TimeSpan.FromMinutes(1)
        );
        return $"Shared among {Figures.Plural(count, "agent")} on {address}";
    }

    private async Task FindAsync(Plan plan, List<IHostLink> links, Action<string> show, CancellationToken stop)
    {
        var (module, far) = (
            new ModuleCopy(plan),
            (sessions ?? []).Select(session => new SessionLink(session)).ToList()
        );
        show("preparing the hosts");
        links.AddRange(far);
        await Task.WhenAll(
            far.Select(link => link.OpenAsync(module, stop))
                .Append(agents?.FindAsync(links, show, stop) ?? Task.CompletedTask)
        );
        links.AddRange(layout.IncludesCoordinator ? [new LocalLink(ParcelPlans.Trusting, new SystemScheduler())] : []);
    }
}
