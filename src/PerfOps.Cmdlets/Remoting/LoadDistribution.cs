using System.Management.Automation.Runspaces;
using PerfOps.Binding;
using PerfOps.Binding.Options;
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
using PerfOps.Text;
using PerfOps.Values;

namespace PerfOps.Remoting;

/// <summary>
/// Checks where a load is to be made, and equips its run for that: on sessions, on agents, or simply here.
/// </summary>
/// <param name="config">An NBomber configuration, whose cluster settings stand in for parameters.</param>
internal sealed class LoadDistribution(HostOptions options, PlanSource source, DataNode? config) : IDisposable
{
    private static readonly TimeSpan DefaultAgentTimeout = TimeSpan.FromMinutes(1);

    private readonly ClusterSettings? configured = ClusterSettings.Read(config);
    private readonly PlanBundleBuilder bundleBuilder = new();
    private readonly string coordinatorId = Coordinator.NewId();
    private HostPlacement placement = new();
    private PlanBundle? bundle;
    private Coordinator? coordinator;
    private AgentFinder? agents;

    /// <summary>Whether other hosts make the load.</summary>
    public bool IsRemote => options.Session is not null || AgentBroker is not null;

    /// <summary>The segment of the load that this process makes as a shard; null when it is none.</summary>
    public ExecutionSegment? Shard { get; private set; }

    /// <summary>A line for -WhatIf; null for a load that is simply made here.</summary>
    public string? Description { get; private set; }

    private Field? AgentBroker => options.Broker ?? (options.Session is null ? configured?.Broker : null);

    /// <summary>
    /// The environment to read the plan in. For other hosts it notes the files and variables that they must be sent,
    /// and lets a variable be missing, since they may have it.
    /// </summary>
    public PlanEnvironment EnvironmentFor(PlanEnvironment local) =>
        IsRemote ? bundleBuilder.Watch(local) with { MayLackVariables = true } : local;

    /// <summary>Checks the options against the plan, and sends nothing.</summary>
    public void Check(Plan plan, bool allowConsumeExisting)
    {
        if (IsRemote || options.Shard is not null)
        {
            Threshold.RefuseBackOff(plan.Thresholds, "the load of several hosts cannot be lowered together");

            // A script may report a metric of its own under one of these names.
            if (plan.Diagnosis.IsOn && (plan.Diagnosis.Explain == true || !plan.AllSteps.Any(step => step.AddsMetrics)))
            {
                throw new PerfOpsException(
                    "Explaining, and counting queries or calls, take one host. Do that in a short run of its own."
                );
            }

            if (plan.Service is not null)
            {
                throw new PerfOpsException(
                    "The plan's Service runs on this machine, where other hosts cannot load it. "
                        + "Deploy it, and give its address with -BaseUri."
                );
            }
        }

        if (IsRemote)
        {
            CheckRemote(plan, allowConsumeExisting);
        }
        else
        {
            CheckLocal(plan);
        }
    }

    /// <summary>Adds the coordinator, or the wait for a shard's start, to a run's services.</summary>
    public RunServices Configure(RunServices services, Plan plan)
    {
        if (bundle is not null)
        {
            WorkerFinder findWorkers = (channels, showPhase, stop) => FindWorkersAsync(plan, channels, showPhase, stop);
            coordinator = new Coordinator(plan, bundle, placement, findWorkers, services.Scheduler)
            {
                Id = coordinatorId,
            };
            return services with { DistributedRunner = coordinator };
        }

        if (options.StartAt is { } moment)
        {
            return services with { StartSignal = stop => Shards.WaitUntil(moment, services.Scheduler, stop) };
        }

        return services;
    }

    public void Dispose()
    {
        coordinator?.Dispose();
        agents?.Dispose();
    }

    // The coordinator watches the target and judges the rules, which may name what only the watch reads.
    private static MapNode ForWorkers(DataNode node)
    {
        var map = (MapNode)node;
        string[] ofCoordinator = [nameof(Plan.Watch), nameof(Plan.Thresholds), nameof(Plan.Service)];
        var kept = map.Entries.ExceptBy(ofCoordinator, entry => entry.Key, StringComparer.OrdinalIgnoreCase);
        return map with { Entries = [.. kept] };
    }

    private static bool AreUsable(PSSession[] sessions) =>
        sessions.Length > 0
        && sessions.All(session => session?.Runspace.RunspaceStateInfo.State == RunspaceState.Opened)
        && sessions.Distinct().Count() == sessions.Length;

    private void CheckLocal(Plan plan)
    {
        const string NeedsHosts = "this is about several hosts. Give -Session, or -Broker with an MQTT URL for agents.";
        if (options.FirstAboutSeveralHosts() is { } stray)
        {
            throw stray.Error(NeedsHosts);
        }

        if (configured?.Id is { } clusterId)
        {
            throw clusterId.Error(NeedsHosts);
        }

        if (options.StartAt - DateTimeOffset.UtcNow >= TimeSpan.FromDays(1))
        {
            throw CmdletContext
                .AtParameter(nameof(options.StartAt))
                .Error("expected a time within a day, such as 2026-03-01T10:00:00Z.");
        }

        if (options.Shard is not { } shard)
        {
            return;
        }

        if (plan.Repeat != 1)
        {
            throw shard.Error("a shard is one run, so it does not go with -Repeat.");
        }

        if (
            plan.Thresholds.FirstOrDefault(threshold => threshold is { IsGuard: true, WantsMoreLoad: true }) is
            { } guard
        )
        {
            throw shard.Error($"a shard sees only its share of the load, so it cannot watch '{guard.Rule.Text}'.");
        }

        Shard = Shards.Read(shard);
        Description = $"This is shard {Shard.Index + 1}/{Shard.Count}, which makes its share of that.";
    }

    private void CheckRemote(Plan plan, bool allowConsumeExisting)
    {
        RefuseSecondWayToDistribute();
        if (options.Session is { } given && !AreUsable(given))
        {
            throw new PerfOpsException("-Session: each must be an open session, given once.");
        }

        placement = new HostPlacement(ReadPlacement() ?? configured?.Placement, options.Pair == true);
        placement.Check(plan);

        var document = ForWorkers(source.Document);
        var parameters = ForWorkers(source.Parameters.Owner.Node);
        bundle = bundleBuilder.Pack(document, parameters, source.Name, PackScript) with
        {
            Config = config is null ? null : SerializedNode.Of(config, PackScript),
            AllowConsumeExisting = allowConsumeExisting,
        };
        if (options.Session is { } sessions)
        {
            var names = string.Join(", ", sessions.Select(session => session.ComputerName));
            Description = $"Shared among {NumberFormat.Plural(sessions.Length, "session")}: {names}";
        }
        else
        {
            PrepareAgents(AgentBroker!);
        }
    }

    private void RefuseSecondWayToDistribute()
    {
        var others = new PlanTable
        {
            { nameof(options.Shard), options.Shard },
            { nameof(options.StartAt), options.StartAt },
            { nameof(options.Broker), options.Session is null ? null : options.Broker },
        };
        if (others.FirstOrDefault() is { } clash)
        {
            throw clash.At.Error("give only one of -Session, -Broker and -Shard.");
        }
    }

    private Dictionary<string, IReadOnlyList<string>>? ReadPlacement() =>
        options
            .Placement?.Entries()
            .ToDictionary(
                group => group.Entry.Key,
                IReadOnlyList<string> (group) => [.. group.Value.Items().Select(scenario => scenario.Text())]
            );

    private string PackScript(IScript script)
    {
        if (options.Session is null)
        {
            throw new PerfOpsException(PlanLoader.NoScripts);
        }

        return ((PortableScript)script).Pack();
    }

    private void PrepareAgents(Field broker)
    {
        var cluster = options.Cluster
            ?? configured?.Id
            ?? throw broker.Error("give -Cluster too, the id that the agents were started with.");
        var address = MqttChannelSettings.Read(broker, cluster, options.BrokerOption, source.PlanEnvironment);
        var placed = placement.Placement?.Keys ?? Enumerable.Empty<string>();
        var groups = placed.Except([LocalWorkerChannel.GroupName], StringComparer.OrdinalIgnoreCase).ToList();
        var count = options.Agents ?? (int?)configured?.AgentCount?.Whole(1, HostOptions.MaxAgents) ?? groups.Count;
        if (count == 0)
        {
            throw broker.Error("give -Agents too, the number to wait for.");
        }

        List<string> wantedGroups = groups.Contains(HostPlacement.AnyGroup) ? [] : groups;
        agents = new AgentFinder(
            address,
            coordinatorId,
            count,
            wantedGroups,
            options.AgentTimeout ?? DefaultAgentTimeout
        );
        Description = $"Shared among {NumberFormat.Plural(count, "agent")} on {address}";
    }

    private async Task FindWorkersAsync(
        Plan plan,
        List<IWorkerChannel> channels,
        Action<string> showPhase,
        CancellationToken stop
    )
    {
        showPhase("preparing the hosts");
        var package = new WorkerPackage(plan);
        var sessions = (options.Session ?? []).Select(session => new SessionWorkerChannel(session)).ToList();
        channels.AddRange(sessions);
        await Task.WhenAll(sessions.Select(session => session.OpenAsync(package, stop)));
        if (agents is not null)
        {
            await agents.FindAsync(channels, showPhase, stop);
        }

        if (placement.IncludesCoordinator)
        {
            channels.Add(new LocalWorkerChannel(PlanLoader.ForSession, new SystemScheduler()));
        }
    }
}
