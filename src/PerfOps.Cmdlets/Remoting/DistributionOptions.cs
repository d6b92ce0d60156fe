using System.Globalization;
using System.Management.Automation.Runspaces;
using PerfOps.Binding;
using PerfOps.Cluster.Agents;
using PerfOps.Cluster.Coordination;
using PerfOps.Cluster.Protocol;
using PerfOps.Cluster.Sharding;
using PerfOps.Cluster.Workers;
using PerfOps.Engine.Timing;
using PerfOps.Execution;
using PerfOps.Formats.Plans.NBomber;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Scripting;
using PerfOps.Text;

namespace PerfOps.Remoting;

/// <summary>Reads the parameters that say where a load is made: on sessions, on agents, as one shard, or simply here.</summary>
internal sealed class DistributionOptions(
    Arguments arguments,
    PSSession[]? sessions,
    PlanSource source,
    DataNode? config
) : IDisposable
{
    private readonly ClusterSettings? settings = ClusterSettings.Read(config);
    private readonly PlanBundleBuilder bundleBuilder = new();
    private readonly string id = Coordinator.NewId();
    private HostPlacement placement = new();
    private PlanBundle? parcel;
    private Coordinator? coordinator;
    private AgentFinder? agents;
    private DateTimeOffset? startAt;

    public bool IsRemote => sessions is not null || Broker is not null;

    public ExecutionSegment? Shard { get; private set; }

    /// <summary>For -WhatIf; null for a load that is made here.</summary>
    public string? Description { get; private set; }

    private Field? Broker => arguments["Broker"] ?? (sessions is null ? settings?.Broker : null);

    /// <summary>A variable that is not set here may be one that the hosts have.</summary>
    public PlanEnvironment Watch(PlanEnvironment planEnvironment) =>
        IsRemote ? bundleBuilder.Watch(planEnvironment) with { MayLackVariables = true } : planEnvironment;

    /// <summary>Sends nothing.</summary>
    public void Check(Plan plan, bool allowConsumeExisting)
    {
        if (IsRemote)
        {
            CheckRemote(plan, allowConsumeExisting);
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

    public RunServices Configure(RunServices services, Plan plan) =>
        services with
        {
            DistributedRunner = parcel is null
                ? null
                : coordinator = new Coordinator(
                    plan,
                    parcel,
                    placement,
                    (links, show, stop) => FindAsync(plan, links, show, stop),
                    services.Scheduler
                )
                {
                    Id = id,
                },
            StartSignal = startAt is { } moment ? stop => Shards.WaitUntil(moment, services.Scheduler, stop) : null,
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

    private void CheckRemote(Plan plan, bool allowConsumeExisting)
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

        var stated = arguments["Placement"]
            ?.Entries()
            .ToDictionary(
                pair => pair.Entry.Key,
                pair => (IReadOnlyList<string>)[.. pair.Value.Items().Select(item => item.Text())]
            );
        placement = new HostPlacement(stated ?? settings?.Placement, arguments["Pair"]?.Boolean() == true);
        placement.Check(plan);
        string Pack(IScript script) =>
            sessions is null ? throw new PerfOpsException(PlanLoader.NoScripts) : ((PortableScript)script).Pack();

        parcel = bundleBuilder.Pack(
            Without(source.Document, "Watch"),
            Without(source.Parameters.Owner.Node, "Watch"),
            source.Name,
            Pack
        ) with
        {
            Config = config is null ? null : SerializedNode.Of(config, Pack),
            AllowConsumeExisting = allowConsumeExisting,
        };
        Description = sessions is null
            ? CheckAgents(Broker!)
            : $"Shared among {NumberFormat.Plural(sessions.Length, "session")}: {string.Join(", ", sessions.Select(session => session.ComputerName))}";
    }

    private string CheckAgents(Field broker)
    {
        var address = MqttChannelSettings.Read(
            broker,
            arguments["Cluster"]
                ?? settings?.Id
                ?? throw broker.Error("give -Cluster too, the id that the agents were started with."),
            arguments["BrokerOption"],
            source.PlanEnvironment
        );
        List<string> groups =
        [
            .. placement.Placement?.Keys.Except([LocalWorkerChannel.GroupName], StringComparer.OrdinalIgnoreCase) ?? [],
        ];
        var count = (int)(
            (arguments["Agents"] ?? settings?.AgentCount)?.Whole(1, 100_000)
            ?? (groups.Count > 0 ? groups.Count : throw broker.Error("give -Agents too, the number to wait for."))
        );
        agents = new AgentFinder(
            address,
            id,
            count,
            groups.Contains(HostPlacement.AnyGroup) ? [] : groups,
            arguments["AgentTimeout"]?.PositiveDuration() ?? TimeSpan.FromMinutes(1)
        );
        return $"Shared among {NumberFormat.Plural(count, "agent")} on {address}";
    }

    private async Task FindAsync(Plan plan, List<IWorkerChannel> links, Action<string> show, CancellationToken stop)
    {
        var module = new WorkerPackage(plan);
        var far = (sessions ?? []).Select(session => new SessionWorkerChannel(session)).ToList();
        show("preparing the hosts");
        links.AddRange(far);
        await Task.WhenAll(
            far.Select(link => link.OpenAsync(module, stop))
                .Append(agents?.FindAsync(links, show, stop) ?? Task.CompletedTask)
        );
        links.AddRange(
            placement.IncludesCoordinator ? [new LocalWorkerChannel(PlanLoader.Trusting, new SystemScheduler())] : []
        );
    }
}
