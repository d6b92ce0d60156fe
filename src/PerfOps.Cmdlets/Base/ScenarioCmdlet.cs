using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Execution;
using PerfOps.Plans;

namespace PerfOps.Base;

/// <summary>The base of the cmdlets that run a plan's own load.</summary>
public abstract class ScenarioCmdlet : OneTargetCmdlet
{
    private protected ScenarioCmdlet() { }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Profile { get; set; }

    [Parameter]
    public string? Config { get; set; }

    [Parameter]
    public object? Rate { get; set; }

    [Parameter]
    public object? Users { get; set; }

    [Parameter]
    public object? Duration { get; set; }

    [Parameter]
    public object? Iterations { get; set; }

    [Parameter, Alias("Stages")]
    public object? Stage { get; set; }

    [Parameter]
    public object? Repeat { get; set; }

    [Parameter]
    public object? MaxFailures { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Goal { get; set; }

    [Parameter]
    public object? BreakLatency { get; set; }

    [Parameter]
    public object? BreakErrorPercent { get; set; }

    private protected override (string Preview, Func<RunServices, ITestRun> Create) Arrange(Plan plan) =>
        (PlanPreview.Describe(plan), services => new PlanRunner(plan, services));
}
