using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding.Options;
using PerfOps.History;
using PerfOps.Parameters;
using PerfOps.Parsing;
using PerfOps.Results;
using PerfOps.Statistics;
using PerfOps.Values;

namespace PerfOps.Commands;

/// <summary>Finds the points at which a history, or a list of numbers, changed its level.</summary>
[Cmdlet(VerbsCommon.Find, "PerfChange")]
[OutputType(typeof(ChangeRow))]
public sealed class FindPerfChangeCommand : PerfCmdlet
{
    private readonly List<double?> numbers = [];
    private readonly List<PerfResult> results = [];

    [Parameter(Position = 0)]
    public string? Path { get; set; }

    [Parameter(ValueFromPipeline = true), AllowNull]
    public PSObject?[]? InputObject { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string[]? Metric { get; set; }

    [Parameter, SupportsWildcards]
    public string? Series { get; set; }

    [Parameter, Number(0, ToleranceOptions.MaxPercent)]
    public double? MinChangePercent { get; set; }

    private protected override void Prepare()
    {
        if (Context.Paths.ResolveOptional(Path) is { } folder)
        {
            Context.Verbose($"Reading the history {folder}.");
            results.AddRange(new HistoryFolder(folder, Context.Warn).Results());
        }
    }

    private protected override void Process()
    {
        // A piped $null is a gap in the numbers.
        if (InputObject is null && MyInvocation.ExpectingInput)
        {
            numbers.Add(null);
        }

        foreach (var item in InputObject ?? [])
        {
            // So is one that is passed over, which keeps the indexes of the others.
            if (!Attempt(() => Add(item)))
            {
                numbers.Add(null);
            }
        }
    }

    private protected override void Finish()
    {
        if (results.Count > 0 && numbers.Exists(number => number is not null))
        {
            throw new PerfOpsException("Give numbers or results, not both.");
        }

        if (results.Count == 0 && numbers.Count < ChangePointDetector.MinPoints)
        {
            Context.Warn(
                $"Finding a change takes at least {ChangePointDetector.MinPoints} points, "
                    + $"and there are {numbers.Count}."
            );
        }

        var finder = new ChangeFinder(MinChangePercent ?? ChangeFinder.DefaultMinPercent, Series, Metric);
        var changes = results.Count > 0 ? finder.InResults(results, Context.Warn) : finder.InNumbers(numbers);
        WriteObject(changes, enumerateCollection: true);
    }

    private void Add(PSObject? item)
    {
        switch (item?.BaseObject)
        {
            case null or "":
                numbers.Add(null);
                break;
            case TimeSpan time:
                numbers.Add(time.TotalMilliseconds);
                break;
            case string or ValueType:
                var value = ObjectData.Scalar(item.BaseObject, new Location($"Value {numbers.Count}"));
                numbers.Add(
                    value.Kind == ScalarKind.Number ? value.Number : new Field(value, "").Number(-1e100, 1e100)
                );
                break;
            default:
                results.Add(ResultSerializer.Unwrap(item));
                break;
        }
    }
}
