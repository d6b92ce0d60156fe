using PerfOps.Cluster.Agents;
using PerfOps.Cluster.Protocol;
using PerfOps.Cluster.Workers;
using PerfOps.Formats.Plans.NBomber;
using PerfOps.Messaging.Plans;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Scripting;
using PerfOps.Values;

namespace PerfOps.Remoting;

/// <summary>How each kind of worker reads the plan that it was sent.</summary>
internal static class PlanLoader
{
    public const string NoScripts = "An agent runs only plans that are data, and never a script.";

    /// <summary>For one who could run any code here anyway.</summary>
    public static PlanBundleLoader Trusting { get; } =
        (parcel, folder) =>
        {
            var plan = Read(
                parcel,
                parcel.Unpack(folder, Environment.GetEnvironmentVariable),
                PortableScript.Unpack
            ) with
            {
                Watch = [],
            };
            return (plan, new RunspaceScriptHost(plan, folder));
        };

    public static PlanBundleLoader ForAgent(AllowList allowed, IReadOnlyCollection<string> offered) =>
        (parcel, folder) =>
        {
            var planEnvironment = parcel.Unpack(folder, name =>
                offered.Contains(name) ? Environment.GetEnvironmentVariable(name) : null
            ) with
            {
                Permits = allowed.Permits,
            };
            var plan = Read(parcel, planEnvironment, _ => throw new PerfOpsException(NoScripts));
            allowed.Check(plan);
            return (plan, null);
        };

    public static Plan Read(
        DataNode document,
        string? name,
        Fields parameters,
        DataNode? config,
        PlanEnvironment planEnvironment
    )
    {
        var settings = config is null ? null : new NBomberConfig(config);
        var plan = PlanReader.Read(
            document,
            name,
            parameters,
            MessagingProtocol.AddTo(planEnvironment) with
            {
                LaterVariables = settings?.VariableNames ?? [],
            }
        );
        return settings?.ApplyTo(plan, parameters) ?? plan;
    }

    private static Plan Read(PlanBundle parcel, PlanEnvironment planEnvironment, Func<string, IScript> unpack) =>
        Read(
            parcel.Document.ToNode(unpack),
            parcel.Name,
            new Field(parcel.Parameters.ToNode(unpack), "").OpenMap(),
            parcel.Config?.ToNode(unpack),
            planEnvironment
        );
}
