using System.Management.Automation;
using PerfOps.Formats;
using PerfOps.Hosting;
using PerfOps.Results;
using PerfOps.Storage;

namespace PerfOps.Commands;

[Cmdlet(VerbsData.Import, "PerfResult", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(PerfResult))]
public sealed class ImportPerfResultCommand : PerfCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path))]
    [SupportsWildcards, AllowNull, AllowEmptyString]
    public string?[]? Path { get; set; }

    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = nameof(LiteralPath))]
    [Alias("PSPath")]
    public string[]? LiteralPath { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Last))]
    public SwitchParameter Last { get; set; }

    private protected override void Process()
    {
        var files = Last
            ? [RecentResults.ForCurrentUser().LatestPath]
            : LiteralPath?.Select(ResolvePath) ?? (Path ?? [null]).SelectMany(Expand);
        foreach (var file in files)
        {
            WriteObject(ResultImporter.Read(file, text => Warn(text)));
        }
    }

    // A file of exactly this name wins, so that run[1].json needs no escaping.
    private IEnumerable<string> Expand(string? pattern)
    {
        var literal = ResolvePath(pattern);
        if (File.Exists(literal) || !WildcardPattern.ContainsWildcardCharacters(pattern))
        {
            return [literal];
        }

        var files = GetResolvedProviderPathFromPSPath(pattern, out _)
            .Where(File.Exists)
            .Order(StringComparer.Ordinal)
            .ToList();
        return files.Count > 0 ? files : throw new PerfOpsException($"No file matches {literal}.");
    }
}
