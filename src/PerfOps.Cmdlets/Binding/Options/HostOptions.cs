using System.Management.Automation.Runspaces;
using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>
/// The parameters that say where a load is made: on sessions, on agents, as one shard, or simply here.
/// </summary>
internal sealed record HostOptions
{
    /// <summary>Null when -Session was not given, and empty when it was given as $null.</summary>
    public PSSession[]? Sessions { get; init; }

    /// <summary>The URL of the MQTT broker on which agents wait.</summary>
    public Field? Broker { get; init; }

    public Field? Cluster { get; init; }

    public int? Agents { get; init; }

    public TimeSpan? AgentTimeout { get; init; }

    public Field? BrokerOption { get; init; }

    public Field? Placement { get; init; }

    public bool? Pair { get; init; }

    public Field? Shard { get; init; }

    public DateTimeOffset? StartAt { get; init; }

    /// <summary>
    /// The place of the first parameter that only several hosts can honour; null when none was given.
    /// </summary>
    public Location? FirstAboutSeveralHosts()
    {
        var given = new PlanTable
        {
            { nameof(Cluster), Cluster },
            { nameof(Agents), Agents },
            { nameof(Placement), Placement },
            { nameof(Pair), Pair },
            { nameof(BrokerOption), BrokerOption },
        };
        return given.FirstOrDefault()?.At;
    }
}
