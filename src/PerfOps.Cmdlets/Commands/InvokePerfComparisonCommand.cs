using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Comparison.Paired;
using PerfOps.Jobs;
using PerfOps.Parameters;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Commands;

/// <summary>Runs a baseline and a candidate in alternating rounds, and judges the difference.</summary>
[Cmdlet(VerbsLifecycle.Invoke, "PerfComparison", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(PerfResult))]
public sealed class InvokePerfComparisonCommand : LoadCmdlet
{
    private static readonly TimeSpan DefaultMaxDuration = TimeSpan.FromMinutes(1);

    [Parameter]
    public string? BaselineUri { get; set; }

    [Parameter]
    public string? CandidateUri { get; set; }

    [Parameter]
    public object? Baseline { get; set; }

    [Parameter]
    public object? Candidate { get; set; }

    [Parameter, Number(PlanLimits.MinRate, PlanLimits.MaxRate)]
    public double? Rate { get; set; }

    [Parameter, WholeNumber<int>(1, PlanLimits.MaxUsers)]
    public int? Users { get; set; }

    [Parameter, Duration]
    public TimeSpan? MaxDuration { get; set; }

    [Parameter]
    public SwitchParameter Concurrent { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string[]? Metric { get; set; }

    [Parameter, Number(0, ToleranceOptions.MaxPercent)]
    public double? MaxRegressionPercent { get; set; }

    [Parameter, PlanData(typeof(string))]
    public string? Floor { get; set; }

    [Parameter]
    public string? Tolerance { get; set; }

    [Parameter]
    public SwitchParameter Advisory { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override void Run()
    {
        var limits = ToleranceBinder.Bind(Context, BindToleranceOptions());
        var maxDuration = MaxDuration ?? DefaultMaxDuration;
        using var job = new ComparisonJob(
            Context,
            new PairedComparisonOptions("comparison", limits, maxDuration, Concurrent, Rules: [])
        );
        switch (BaselineUri, CandidateUri, Context.Data(nameof(Baseline)), Context.Data(nameof(Candidate)))
        {
            case ({ Length: > 0 }, { Length: > 0 }, null, null):
                job.UsePlans(ReadPlan(nameof(BaselineUri)), ReadPlan(nameof(CandidateUri)));
                break;
            case (null, null, { } baseline, { } candidate):
                job.UseBenchmarks(baseline, candidate, BindPlanOptions());
                break;
            default:
                throw new PerfOpsException(
                    "Give -BaselineUri and -CandidateUri, "
                        + "or else -Baseline and -Candidate as script blocks or commands."
                );
        }

        var how = Concurrent ? "at the same moment" : "in turns";
        var measurement = new Measurement(Context, job.Name, OutFile);
        if (measurement.Confirm($"Compare {job.Description} {how}, for at most {Durations.Format(maxDuration)}."))
        {
            WriteObject(job.Run(measurement));
            measurement.ThrowIfNotSaved();
        }
    }

    private protected override PlanOptions BindPlanOptions()
    {
        var options = base.BindPlanOptions();
        return options with { Load = options.Load with { Rate = Rate, Users = Users } };
    }

    private ToleranceOptions BindToleranceOptions() =>
        new()
        {
            File = Tolerance,
            Metrics = Metric,
            MaxRegressionPercent = MaxRegressionPercent,
            Floor = Context.Data(nameof(Floor)),
            Advisory = Context.Switch(nameof(Advisory)),
        };

    /// <param name="baseUriParameter">The parameter that holds this side's base URL.</param>
    private Plan ReadPlan(string baseUriParameter)
    {
        var options = BindPlanOptions() with { BaseUri = Context.Data(baseUriParameter) };
        var plan = PlanJob.Read(Context, options, new HostOptions(), new LiveMetricsOptions(null, null), Force).Plan;

        // With no load stated, the gentle default of one request a second would take minutes to decide anything.
        var hasDefaultLoad = plan.Profile is null && plan.Load.Stages == Profile.Smoke.Load.Stages;
        return hasDefaultLoad ? plan with { Load = plan.Load with { Pacing = Pacing ?? TimeSpan.Zero } } : plan;
    }
}
