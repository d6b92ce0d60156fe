using System.Management.Automation;
using PerfOps.Binding.Literals;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;

namespace PerfOps.Binding;

/// <summary>
/// A cmdlet's parameters as plan data. Values are checked this way and not by attributes, whose errors would end only
/// the statement and let a script run on past its gate.
/// </summary>
internal sealed class Arguments(PSCmdlet cmdlet)
{
    // A plan's keys are plural where parameters, by PowerShell's custom, are not.
    private static readonly Dictionary<string, string> ParameterOfKey = new()
    {
        ["Headers"] = "Header",
        ["Stages"] = "Stage",
        ["Steps"] = "Step",
        ["Thresholds"] = "Threshold",
        ["Script"] = "ScriptBlock",
    };

    private static readonly string[] RequestParameters =
    [
        "Path",
        "Scenario",
        "Uri",
        "Method",
        "Body",
        "ContentType",
        "ExpectStatus",
        "Token",
        "Credential",
    ];

    public Location At => new(cmdlet.MyInvocation.MyCommand.Name);

    public string Folder => cmdlet.SessionState.Path.CurrentFileSystemLocation.ProviderPath;

    /// <summary>Null when the parameter was not given.</summary>
    public Field? this[string key] =>
        ParameterOfKey.GetValueOrDefault(key, key) is var name
        && cmdlet.MyInvocation.BoundParameters.TryGetValue(name, out var value)
        && value is not null
            ? new Field(ObjectData.From(value, new Location("-" + name), cmdlet.SessionState, SourceOf(name)), "")
            : null;

    public ValueSource SourceOf(string parameter) => new(cmdlet, parameter);

    /// <summary>The parameters that were given for these keys, and further entries unless they are null.</summary>
    public MapNode Map(IEnumerable<string> keys, params (string Key, DataNode? Node)[] others) =>
        new(
            At,
            [
                .. keys.Select(key => (Key: key, this[key]?.Node))
                    .Concat(others)
                    .Where(pair => pair.Node is not null)
                    .Select(pair => new MapEntry(pair.Key, pair.Node!.At, pair.Node)),
            ]
        );

    /// <summary>The first parameter that was given to describe requests or load, other than those of these plan keys.</summary>
    public Field? FirstLoadParameter(params string[] allowed) =>
        RequestParameters
            .Concat(PlanKeys.Plan)
            .Except(allowed)
            .Select(key => this[key])
            .OfType<Field>()
            .FirstOrDefault();

    /// <summary>A parameter that may name a file, which is then fixed against the present location.</summary>
    public DataNode? File(string key) =>
        this[key]?.Node switch
        {
            ScalarNode path => new ObjectNode(path.At, new NamedFile(ResolvePath(path.Text))),
            var other => other,
        };

    /// <summary>The files that a path with wildcards names right now, in order.</summary>
    public List<string> Files(string pattern)
    {
        try
        {
            return System.IO.File.Exists(ResolvePath(pattern))
                ? [ResolvePath(pattern)]
                :
                [
                    .. cmdlet
                        .GetResolvedProviderPathFromPSPath(pattern, out _)
                        .Where(System.IO.File.Exists)
                        .Order(StringComparer.Ordinal),
                ];
        }
        catch (ItemNotFoundException)
        {
            return [];
        }
    }

    /// <summary>The full path of a file, from the PowerShell location. Brackets are part of the name.</summary>
    public string ResolvePath(string? path)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new PerfOpsException("The path is empty.");
        }

        var resolved = cmdlet.SessionState.Path.GetUnresolvedProviderPathFromPSPath(path, out var provider, out _);
        return provider.Name == "FileSystem"
            ? resolved
            : throw new PerfOpsException($"{path} is in the {provider.Name} provider, not in the file system.");
    }
}
