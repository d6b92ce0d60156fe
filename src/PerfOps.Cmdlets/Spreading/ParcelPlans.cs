using PerfOps.Cluster;
using PerfOps.Cluster.Agents;
using PerfOps.Documents;
using PerfOps.Formats.NBomber;
using PerfOps.Messaging.Reading;
using PerfOps.Plans;
using PerfOps.Scripting;

namespace PerfOps.Spreading;

/// <summary>How each kind of worker reads the plan that it was sent.</summary>
internal static class ParcelPlans
{
    public const string NoScripts = "An agent runs only plans that are data, and never a script.";

    /// <summary>For one who could run any code here anyway.</summary>
    public static ParcelReader Trusting { get; } =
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

    public static ParcelReader ForAgent(AllowList allowed, IReadOnlyCollection<string> offered) =>
        (parcel, folder) =>
        {
            var surroundings = parcel.Unpack(folder, name =>
                offered.Contains(name) ? Environment.GetEnvironmentVariable(name) : null
            ) with
            {
                Permits = allowed.Permits,
            };
            var plan = Read(parcel, surroundings, _ => throw new PerfOpsException(NoScripts));
            allowed.Check(plan);
            return (plan, null);
        };

    public static Plan Read(
        DataNode document,
        string? name,
        Fields parameters,
        DataNode? config,
        PlanSurroundings surroundings
    )
    {
        var settings = config is null ? null : new NBomberConfig(config);
        var plan = PlanReader.Read(
            document,
            name,
            parameters,
            surroundings with
            {
                LaterVariables = settings?.VariableNames ?? [],
                Messaging = new MessagePlans(),
            }
        );
        return settings?.ApplyTo(plan, parameters) ?? plan;
    }

    private static Plan Read(Parcel parcel, PlanSurroundings surroundings, Func<string, IScript> unpack) =>
        Read(
            parcel.Document.ToNode(unpack),
            parcel.Name,
            new Field(parcel.Parameters.ToNode(unpack), "").OpenMap(),
            parcel.Config?.ToNode(unpack),
            surroundings
        );
}
