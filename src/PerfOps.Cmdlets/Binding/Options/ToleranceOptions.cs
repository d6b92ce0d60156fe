using System.Management.Automation;
using PerfOps.Parameters;
using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>The parameters that set a comparison's limits.</summary>
internal sealed record ToleranceOptions : ParameterGroup
{
    public const double MaxPercent = 1e6;

    /// <summary>A tolerance file, whose settings the other parameters beat.</summary>
    [Parameter]
    public string? Tolerance { get; init; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string?[]? Metric { get; init; }

    [Parameter, Number(0, MaxPercent)]
    public double? MaxRegressionPercent { get; init; }

    [Parameter, PlanData(typeof(string))]
    public Field? Floor { get; init; }

    [Parameter]
    public bool? Advisory { get; init; }

    [Parameter]
    public bool? RequireSensitivity { get; init; }

    /// <summary>Only Compare-PerfBaseline sets it, since the -Method of a cmdlet that sends load is HTTP's.</summary>
    public Field? Method { get; init; }

    public bool Normalize { get; init; }
}
