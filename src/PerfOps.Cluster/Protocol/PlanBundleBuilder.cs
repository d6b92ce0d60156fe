using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Storage;

namespace PerfOps.Cluster.Protocol;

/// <summary>Notes what a plan asks of its surroundings while it is read.</summary>
internal sealed class PlanBundleBuilder
{
    private readonly Dictionary<string, string> paths = [];
    private readonly Dictionary<string, string> variables = [];

    public PlanEnvironment Watch(PlanEnvironment planEnvironment) =>
        planEnvironment with
        {
            Environment = name => planEnvironment.Environment(name) is { } value ? variables[name] = value : null,
            Locate = (name, path) => paths[name] = path,
        };

    /// <param name="packScript">Refuses, where scripts may not travel.</param>
    public PlanBundle Pack(DataNode document, DataNode parameters, string? name, Func<IScript, string> packScript) =>
        new(
            SerializedNode.Of(document, packScript),
            SerializedNode.Of(parameters, packScript),
            name,
            paths.ToDictionary(pair => pair.Key, pair => TextFile.ReadBytes(pair.Value)),
            variables
        );
}
