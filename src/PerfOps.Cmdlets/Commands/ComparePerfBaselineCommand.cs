using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Formats;
using PerfOps.Formats.BudgetExperiment;
using PerfOps.Gates;
using PerfOps.Hosting;
using PerfOps.Results;

namespace PerfOps.Commands;

[Cmdlet(VerbsData.Compare, "PerfBaseline")]
[OutputType(typeof(PerfResult))]
public sealed class ComparePerfBaselineCommand : ResultCmdlet
{
    private Tolerance limits = new();
    private PerfResult? baseline;
    private string path = "";

    [Parameter(Mandatory = true, Position = 0), Alias("Path"), AllowNull]
    public PSObject? Baseline { get; set; }

    [Parameter]
    public string? Tolerance { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string[]? Metric { get; set; }

    [Parameter]
    public object? MaxRegressionPercent { get; set; }

    [Parameter]
    public SwitchParameter Advisory { get; set; }

    private protected override void Prepare()
    {
        limits = Tolerance is null
            ? limits
            : ThresholdsFile.Read(DataFile.Read(ResolvePath(Tolerance), text => Warn(text)));
        limits = limits with
        {
            Metrics = Metric is null or [] ? limits.Metrics : Metric,
            Advisory = Arguments[nameof(Advisory)]?.Boolean() ?? limits.Advisory,
        };
        if (Arguments[nameof(MaxRegressionPercent)]?.Number(0, 1e6) is { } percent)
        {
            limits = limits with { MaxRegressionPercent = percent, MaxThroughputRegressionPercent = percent };
        }

        if (Baseline?.BaseObject is null or string or FileSystemInfo or PathInfo)
        {
            path = ResolvePath(Baseline?.BaseObject.ToString());
            baseline = Path.Exists(path) ? ResultImporter.Read(path) : null;
        }
        else
        {
            baseline = ResultTransport.Unwrap(Baseline);
        }

        // With no baseline there is no telling which metrics of their own the results will have.
        foreach (var name in baseline is null ? [] : limits.Metrics ?? [])
        {
            RuleParser.ParseMetric(name, baseline);
        }
    }

    private protected override void Process(PerfResult result)
    {
        var compared = baseline is null
            ? BaselineComparison.WithoutBaseline(result, Path.GetFileName(path), limits)
            : BaselineComparison.Compare(result, baseline, limits);
        Warn(compared.Warnings.Except(result.Warnings));
        WriteObject(compared);
    }
}
