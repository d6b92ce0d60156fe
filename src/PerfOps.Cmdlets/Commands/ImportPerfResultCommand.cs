using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Formats.Results;
using PerfOps.Results;

namespace PerfOps.Commands;

[Cmdlet(VerbsData.Import, "PerfResult", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(PerfResult))]
public sealed class ImportPerfResultCommand : PerfCmdlet
{
    private ObjectBinder? objects;

    [Parameter(Mandatory = true, Position = 0, ParameterSetName = nameof(Path))]
    [SupportsWildcards, AllowNull, AllowEmptyString]
    public string?[]? Path { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(LiteralPath)), Alias("PSPath")]
    public string[]? LiteralPath { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Last))]
    public SwitchParameter Last { get; set; }

    [
        Parameter(Mandatory = true, ValueFromPipeline = true, ParameterSetName = nameof(InputObject)),
        AllowNull,
        AllowEmptyCollection
    ]
    public PSObject?[]? InputObject { get; set; }

    [Parameter]
    public string? Name { get; set; }

    [Parameter(ParameterSetName = nameof(InputObject))]
    public string? ValueProperty { get; set; }

    [Parameter(ParameterSetName = nameof(InputObject))]
    public string? SeriesProperty { get; set; }

    [Parameter(ParameterSetName = nameof(InputObject))]
    public string? RunProperty { get; set; }

    [Parameter(ParameterSetName = nameof(InputObject))]
    public string? UnitProperty { get; set; }

    [Parameter(ParameterSetName = nameof(InputObject))]
    public string? StatusProperty { get; set; }

    [Parameter(ParameterSetName = nameof(InputObject))]
    public string? Unit { get; set; }

    private protected override void Process()
    {
        var files = ParameterSetName switch
        {
            nameof(Last) => [RecentResults.ForCurrentUser().LatestPath],
            nameof(LiteralPath) => LiteralPath!.Select(ResolvePath),
            nameof(InputObject) => (InputObject ?? [null]).SelectMany(Take),
            _ => (Path ?? [null]).SelectMany(Expand),
        };
        foreach (var file in files)
        {
            var result = ResultImporter.Read(file, text => Warn(text));
            WriteObject(string.IsNullOrWhiteSpace(Name) ? result : new PerfResult(result.Data with { Name = Name }));
        }
    }

    private protected override void Finish()
    {
        if (objects?.Build() is { } result)
        {
            Warn(result.Warnings);
            WriteObject(result);
        }
    }

    // What is piped is a file, the name of one, or a measurement.
    private IEnumerable<string> Take(PSObject? item)
    {
        if (ValueProperty is null && Unit is null && item?.BaseObject is string or FileSystemInfo or PathInfo)
        {
            return item.BaseObject is string pattern
                ? Expand(pattern)
                : [ResolvePath((item.BaseObject as FileSystemInfo)?.FullName ?? $"{item}")];
        }

        (objects ??= new ObjectBinder(Arguments)).Add(item);
        return [];
    }

    // A file of exactly this name wins, so that run[1].json needs no escaping.
    private IEnumerable<string> Expand(string? pattern)
    {
        var literal = ResolvePath(pattern);
        return File.Exists(literal) || !WildcardPattern.ContainsWildcardCharacters(pattern) ? [literal]
            : Arguments.Files(pattern!) is [_, ..] files ? files
            : throw new PerfOpsException($"No file matches {literal}.");
    }
}
