using System.Management.Automation;
using PerfOps.Parameters;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;

namespace PerfOps.Binding.Options;

/// <summary>The parameters that surround a test's load: its name, its course, and what judges it.</summary>
internal sealed record TestOptions : ParameterGroup
{
    [Parameter]
    public string? Name { get; init; }

    [Parameter, WholeNumber<long>(0, PlanLimits.MaxSeed)]
    public long? Seed { get; init; }

    [Parameter, Duration(AllowZero = true)]
    public TimeSpan? WarmUp { get; init; }

    [Parameter, Duration]
    public TimeSpan? Timeout { get; init; }

    [Parameter]
    public bool? KeepBodies { get; init; }

    [Parameter]
    public bool? Explain { get; init; }

    [Parameter, WholeNumber<int>(1, PlanLimits.MaxRepeat)]
    public int? Repeat { get; init; }

    [Parameter, WholeNumber<long>(1, PlanLimits.MaxCount)]
    public long? MaxFailures { get; init; }

    [Parameter]
    public string? WaitFor { get; init; }

    [Parameter, Duration]
    public TimeSpan? WaitTimeout { get; init; }

    [Parameter, Alias("Thresholds"), ArgumentCompleter(typeof(ChoiceCompleter)), PlanData(typeof(string[]))]
    [PlanKey("Thresholds")]
    public Field? Threshold { get; init; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Goal { get; init; }

    [Parameter, Duration]
    public TimeSpan? BreakLatency { get; init; }

    [Parameter, Number(0, 100)]
    public double? BreakErrorPercent { get; init; }

    [Parameter, PlanData(typeof(string[]))]
    public Field? Watch { get; init; }

    [Parameter, PlanData(typeof(PerfStep[]))]
    public Field? Setup { get; init; }

    [Parameter, PlanData(typeof(PerfStep[]))]
    public Field? Teardown { get; init; }
}
