using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Results;

namespace PerfOps.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "PerfScenario", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(PerfResult))]
public sealed class InvokePerfScenarioCommand : ScenarioCmdlet
{
    [Parameter]
    public string? Shard { get; set; }

    [Parameter]
    public object? StartAt { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }
}
