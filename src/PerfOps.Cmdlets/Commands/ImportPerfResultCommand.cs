using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Formats.AccessLogs;
using PerfOps.Formats.Results;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Commands;

/// <summary>Opens result files, PerfOps' own or another tool's, or makes a result of piped measurements.</summary>
[Cmdlet(VerbsData.Import, "PerfResult", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(PerfResult))]
public sealed class ImportPerfResultCommand : PerfCmdlet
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
        switch (ParameterSetName)
        {
            case nameof(Last):
                Import([RecentResults.ForCurrentUser().LatestPath]);
                break;
            case nameof(LiteralPath):
                Import(LiteralPath!.Select(Context.Paths.Resolve));
                break;
            case nameof(InputObject):
                Array.ForEach(InputObject ?? [null], Take);
                break;
            default:
                Import((Path ?? [null]).SelectMany(Context.Paths.ResolveOrExpand));
                break;
        }
    }

    private protected override void Finish()
    {
        foreach (var set in logs.GroupBy(SetOf))
        {
            var log = new AccessLog([.. set], LogFormat);
            var traffic = LogResultReader.Read(log, Context.Stopped);
            Context.WarnAll(traffic.Warnings);
            Write(traffic, log.Description);
        }

        if (measurements?.Build() is { } result)
        {
            Context.WarnAll(result.Warnings);
            WriteObject(result);
        }
    }

    private static string SetOf(string file) =>
        System.IO.Path.Join(System.IO.Path.GetDirectoryName(file), AccessLog.SetOf(System.IO.Path.GetFileName(file)));

    private void Import(IEnumerable<string> files)
    {
        var all = files.ToList();
        foreach (var file in all)
        {
            // The newest file of a set is empty right after it was rotated.
            var isInSet = logs.Concat(all).Any(other => other != file && SetOf(other) == SetOf(file));
            if (LogFormat is not null || AccessLog.Recognises(file) || (isInSet && AccessLog.IsEmpty(file)))
            {
                logs.Add(file);
            }
            else
            {
                Write(ResultImporter.Read(file, Context.Warn), file);
            }
        }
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
                Import(Context.Paths.ResolveOrExpand(pattern));
                break;
            case FileSystemInfo file when mayBeFile:
                Import([Context.Paths.Resolve(file.FullName)]);
                break;
            case PathInfo path when mayBeFile:
                Import([Context.Paths.Resolve(path.Path)]);
                break;
            default:
                measurements ??= CreateBinder();
                measurements.Add(item);
                break;
        }
    }

    private ObjectBinder CreateBinder()
    {
        var properties = new MeasurementProperties
        {
            Value = ValueProperty,
            Unit = UnitProperty,
            Series = SeriesProperty,
            Run = RunProperty,
            Status = StatusProperty,
        };
        return new ObjectBinder(Name ?? "samples", properties, Unit);
    }
}
