using System.Collections;
using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Formats.AccessLogs;
using PerfOps.Formats.Results;
using PerfOps.Parameters;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Commands;

/// <summary>Opens result files, PerfOps' own or another tool's, or makes a result of piped measurements.</summary>
[Cmdlet(VerbsData.Import, "PerfResult", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(PerfResult))]
[Takes<MeasurementOptions>]
public sealed partial class ImportPerfResultCommand : PerfCmdlet
{
    // Access logs wait for the end, so that the files of a rotated set make one result.
    private readonly List<string> logs = [];
    private ObjectBinder? measurements;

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

    [Parameter]
    public string? LogFormat { get; set; }

    [Parameter, PlanData(typeof(IDictionary))]
    public IDictionary? LogField { get; set; }

    private protected override void Process()
    {
        switch (ParameterSetName)
        {
            case nameof(Last):
                Import(RecentResults.ForCurrentUser().LatestPath);
                break;
            case nameof(LiteralPath):
                ForEachPath(LiteralPath!, ImportLiteral);
                break;
            case nameof(InputObject):
                ForEachInput(InputObject ?? [null], Take);
                break;
            default:
                ForEachPath(Path ?? [null], ImportMatches);
                break;
        }
    }

    private protected override void Finish()
    {
        ForEachInput(logs.GroupBy(SetOf), set => ImportLog([.. set]));
        if (measurements?.Build() is { } result)
        {
            Context.WarnAll(result.Warnings);
            WriteObject(result);
        }
    }

    private static string SetOf(string file) =>
        System.IO.Path.Join(System.IO.Path.GetDirectoryName(file), AccessLog.SetOf(System.IO.Path.GetFileName(file)));

    private void ImportMatches(string pattern) => ForEachPath(Context.Paths.ResolveOrExpand(pattern), Import);

    private void ImportLiteral(string path) => Import(Context.Paths.Resolve(path));

    private void Import(string file)
    {
        // The newest file of a set is empty right after it was rotated.
        if (AccessLogBinder.IsStated(Context) || AccessLog.Recognises(file) || AccessLog.IsEmpty(file))
        {
            logs.Add(file);
        }
        else
        {
            Write(ResultImporter.Read(file, Context.Warn), file);
        }
    }

    private void ImportLog(List<string> set)
    {
        if (set.TrueForAll(AccessLog.IsEmpty))
        {
            // Nothing says that these are logs, so they get the error of any file without a result.
            ForEachPath(set, file => Write(ResultImporter.Read(file, Context.Warn), file));
            return;
        }

        var log = AccessLogBinder.Open(Context, set, LogFormat);
        var traffic = LogResultReader.Read(log, Context.Stopped);
        Context.WarnAll(traffic.Warnings);
        Write(traffic, log.Description);
    }

    private void Write(PerfResult result, string source)
    {
        Context.Verbose($"Read '{result.Name}', with {NumberFormat.Plural(result.Runs.Count, "run")}, from {source}.");
        WriteObject(string.IsNullOrWhiteSpace(Name) ? result : new PerfResult(result.Data with { Name = Name }));
    }

    // What is piped is a file, the name of one, or a measurement.
    private void Take(PSObject? item)
    {
        var mayBeFile = ValueProperty is null && Unit is null;
        switch (item?.BaseObject)
        {
            case string pattern when mayBeFile:
                ForEachPath([pattern], ImportMatches);
                break;
            case FileSystemInfo file when mayBeFile:
                ForEachPath([file.FullName], ImportLiteral);
                break;
            case PathInfo path when mayBeFile:
                ForEachPath([path.Path], ImportLiteral);
                break;
            default:
                measurements ??= new ObjectBinder(Name ?? "samples", Context.Read<MeasurementOptions>());
                measurements.Add(item);
                break;
        }
    }
}
