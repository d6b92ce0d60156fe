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

    /// <summary>The same environment, which now notes each variable and file that a plan reads from it.</summary>
    public PlanEnvironment Watch(PlanEnvironment planEnvironment)
    {
        string? ReadVariable(string name)
        {
            var value = planEnvironment.Environment(name);
            if (value is not null)
            {
                variables[name] = value;
            }

            return value;
        }

        string Locate(string name, string path)
        {
            // An import is looked for in several places.
            if (File.Exists(path))
            {
                paths[name] = path;
            }

            return path;
        }

        return planEnvironment with
        {
            Environment = ReadVariable,
            Locate = Locate,
        };
    }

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
