using PerfOps.Documents;
using PerfOps.Plans;
using PerfOps.Storage;

namespace PerfOps.Cluster;

/// <summary>A plan as it travels: its data, with the files and variables that reading it asked for. Each host reads it anew.</summary>
internal sealed record Parcel(
    PackedNode Document,
    PackedNode Parameters,
    string? Name,
    Dictionary<string, byte[]> Files,
    Dictionary<string, string> Variables
)
{
    /// <summary>NBomber's.</summary>
    public PackedNode? Config { get; init; }

    public bool MayTakeOthers { get; init; }

    /// <summary>Surroundings that hold only what came in the parcel, and the variables that the host offers.</summary>
    /// <param name="folder">An empty one, for the files.</param>
    public PlanSurroundings Unpack(string folder, Func<string, string?> offered)
    {
        var paths = new Dictionary<string, string>();
        foreach (var (name, bytes) in Files)
        {
            // Readers go by the extension. Nothing else of the name is trusted.
            var extension = string.Concat(Path.GetExtension(name).Where(char.IsAsciiLetterOrDigit).Take(10));
            AtomicFile.Write(paths[name] = Path.Combine(folder, $"file{paths.Count}.{extension}"), file =>
                file.Write(bytes)
            );
        }

        return new PlanSurroundings(folder, name => Variables.GetValueOrDefault(name) ?? offered(name))
        {
            MayTakeOthers = MayTakeOthers,
            Locate = (name, _) =>
                paths.GetValueOrDefault(name)
                ?? throw new PerfOpsException("the file did not come with the plan, and no file of this host is read."),
        };
    }
}

/// <summary>Notes what a plan asks of its surroundings while it is read.</summary>
internal sealed class ParcelPacker
{
    private readonly Dictionary<string, string> paths = [];
    private readonly Dictionary<string, string> variables = [];

    public PlanSurroundings Watch(PlanSurroundings surroundings) =>
        surroundings with
        {
            Environment = name => surroundings.Environment(name) is { } value ? variables[name] = value : null,
            Locate = (name, path) => paths[name] = path,
        };

    /// <param name="packScript">Refuses, where scripts may not travel.</param>
    public Parcel Pack(DataNode document, DataNode parameters, string? name, Func<IScript, string> packScript) =>
        new(
            PackedNode.Of(document, packScript),
            PackedNode.Of(parameters, packScript),
            name,
            paths.ToDictionary(pair => pair.Key, pair => TextFile.ReadBytes(pair.Value)),
            variables
        );
}
