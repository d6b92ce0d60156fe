using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.History;
using PerfOps.Parsing;
using PerfOps.Results;
using PerfOps.Statistics;

namespace PerfOps.Commands;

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

    [Parameter]
    public object? MinChangePercent { get; set; }

    private protected override void Prepare() =>
        results.AddRange(Path is null ? [] : new HistoryFolder(ResolvePath(Path)).Results());

    private protected override void Process()
    {
        foreach (var item in InputObject ?? (MyInvocation.ExpectingInput ? [null] : []))
        {
            if (item?.BaseObject is null or "")
            {
                numbers.Add(null);
            }
            else if (item.BaseObject is TimeSpan time)
            {
                numbers.Add(time.TotalMilliseconds);
            }
            else if (item.BaseObject is string or ValueType)
            {
                var value = ObjectData.Scalar(item.BaseObject, new Location($"Value {numbers.Count}"));
                numbers.Add(
                    value.Kind == ScalarKind.Number ? value.Number : new Field(value, "").Number(-1e100, 1e100)
                );
            }
            else
            {
                results.Add(ResultSerializer.Unwrap(item));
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
            Warn(
                $"Finding a change takes at least {ChangePointDetector.MinPoints} points, and there are {numbers.Count}."
            );
        }

        var finder = new ChangeFinder(
            Arguments[nameof(MinChangePercent)]?.Number(0, 1e6) ?? ChangeFinder.DefaultMinPercent,
            Series,
            Metric
        );
        WriteObject(
            results.Count > 0 ? finder.InResults(results, text => Warn(text)) : finder.InNumbers(numbers),
            enumerateCollection: true
        );
    }
}
