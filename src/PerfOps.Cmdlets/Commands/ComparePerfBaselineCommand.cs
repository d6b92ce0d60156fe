using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Comparison.Tolerances;
using PerfOps.History;
using PerfOps.Parameters;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Commands;

/// <summary>Compares each piped result with a baseline, and hands it on with the findings.</summary>
[Cmdlet(VerbsData.Compare, "PerfBaseline")]
[OutputType(typeof(PerfResult))]
public sealed class ComparePerfBaselineCommand : ResultCmdlet
{
    private Tolerance limits = new();
    private Baseline baseline = History.Baseline.None;

    [Parameter(Mandatory = true, Position = 0), Alias("Path"), AllowNull]
    public PSObject? Baseline { get; set; }

    [Parameter]
    public string? Tolerance { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string[]? Metric { get; set; }

    [Parameter, Number(0, ToleranceOptions.MaxPercent)]
    public double? MaxRegressionPercent { get; set; }

    [Parameter, PlanData(typeof(string))]
    public string? Floor { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Method { get; set; }

    [Parameter, WholeNumber<int>(1, HistoryBaselineOptions.MaxRuns)]
    public int? Last { get; set; }

    [Parameter]
    public string? Branch { get; set; }

    [Parameter]
    public SwitchParameter Normalize { get; set; }

    [Parameter]
    public SwitchParameter Advisory { get; set; }

    private protected override void Prepare()
    {
        var options = new ToleranceOptions
        {
            File = Tolerance,
            Metrics = Metric,
            MaxRegressionPercent = MaxRegressionPercent,
            Floor = Context.Data(nameof(Floor)),
            Advisory = Context.Switch(nameof(Advisory)),
            Method = Context.Data(nameof(Method)),
            Normalize = Normalize,
        };
        limits = ToleranceBinder.Bind(Context, options);
        baseline = BaselineBinder.Bind(Context, Baseline, new HistoryBaselineOptions(Last, Branch));
        baseline.Check(limits);
    }

    private protected override void Process(PerfResult result)
    {
        var compared = baseline.Compare(result, limits);
        var comparisons = NumberFormat.Plural(compared.Comparisons.Count, "comparison");
        Context.Verbose($"Made {comparisons} of '{result.Name}' by the {limits.Method} method.");
        Context.WarnAll(compared.Warnings.Except(result.Warnings));
        WriteObject(compared);
    }
}
