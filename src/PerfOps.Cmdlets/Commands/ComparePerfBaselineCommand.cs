using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Comparison.Tolerances;
using PerfOps.History;
using PerfOps.Results;

namespace PerfOps.Commands;

[Cmdlet(VerbsData.Compare, "PerfBaseline")]
[OutputType(typeof(PerfResult))]
public sealed class ComparePerfBaselineCommand : ResultCmdlet
{
    private Tolerance limits = new();
    private Baseline source = History.Baseline.None;

    [Parameter(Mandatory = true, Position = 0), Alias("Path"), AllowNull]
    public PSObject? Baseline { get; set; }

    [Parameter]
    public string? Tolerance { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string[]? Metric { get; set; }

    [Parameter]
    public object? MaxRegressionPercent { get; set; }

    [Parameter]
    public object? Floor { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Method { get; set; }

    [Parameter]
    public object? Last { get; set; }

    [Parameter]
    public string? Branch { get; set; }

    [Parameter]
    public SwitchParameter Normalize { get; set; }

    [Parameter]
    public SwitchParameter Advisory { get; set; }

    private protected override void Prepare()
    {
        limits = ToleranceBinder.Bind(Arguments, text => Warn(text));
        limits = limits with
        {
            Method = Arguments[nameof(Method)]?.Choice<ComparisonMethod>("method") ?? limits.Method,
        };
        source = BaselineBinder.Bind(Baseline, Arguments, text => Warn(text));
        source.Check(limits);
    }

    private protected override void Process(PerfResult result)
    {
        var compared = source.Compare(result, limits);
        Warn(compared.Warnings.Except(result.Warnings));
        WriteObject(compared);
    }
}
