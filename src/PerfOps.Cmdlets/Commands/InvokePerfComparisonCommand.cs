using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Comparison.Paired;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Runtime;
using PerfOps.Text;

namespace PerfOps.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "PerfComparison", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(PerfResult))]
public sealed class InvokePerfComparisonCommand : LoadCmdlet
{
    [Parameter]
    public string? BaselineUri { get; set; }

    [Parameter]
    public string? CandidateUri { get; set; }

    [Parameter]
    public object? Baseline { get; set; }

    [Parameter]
    public object? Candidate { get; set; }

    [Parameter]
    public object? Rate { get; set; }

    [Parameter]
    public object? Users { get; set; }

    [Parameter]
    public object? MaxDuration { get; set; }

    [Parameter]
    public SwitchParameter Concurrent { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string[]? Metric { get; set; }

    [Parameter]
    public object? MaxRegressionPercent { get; set; }

    [Parameter]
    public object? Floor { get; set; }

    [Parameter]
    public string? Tolerance { get; set; }

    [Parameter]
    public SwitchParameter Advisory { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override void Run()
    {
        var settings = new PairedComparisonOptions(
            "comparison",
            ToleranceBinder.Bind(Arguments, text => Warn(text)),
            Arguments[nameof(MaxDuration)]?.PositiveDuration() ?? TimeSpan.FromMinutes(1),
            Concurrent,
            []
        );
        using var builder = (BaselineUri, CandidateUri, Baseline, Candidate) switch
        {
            ({ Length: > 0 }, { Length: > 0 }, null, null) => PairedComparisonBuilder.ForLoad(
                Read(nameof(BaselineUri)),
                Read(nameof(CandidateUri)),
                settings,
                Arguments.Folder
            ),
            (null, null, not null, not null) => PairedComparisonBuilder.ForTimedWork(Arguments, settings),
            _ => throw new PerfOpsException(
                "Give -BaselineUri and -CandidateUri, or else -Baseline and -Candidate as script blocks or commands."
            ),
        };
        var how = Concurrent ? "at the same moment" : "in turns";
        var preview = $"Compare {builder.Description} {how}, for at most {Durations.Format(settings.MaxDuration)}.";
        Measure(builder.Name, preview, (display, writer) => builder.Run(display, writer, Stopped));
    }

    // With no load stated, the gentle default of one request a second would take minutes to decide anything.
    private Plan Read(string baseUri) =>
        ReadPlan(baseUri) is var plan && plan.Profile is null && plan.Load.Stages == Profile.Smoke.Load.Stages
            ? plan with
            {
                Load = plan.Load with { Pacing = Arguments[nameof(Pacing)]?.Duration() ?? TimeSpan.Zero },
            }
            : plan;
}
