using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Runspaces;
using PerfOps.Execution;
using PerfOps.Plans;

namespace PerfOps.Base;

/// <summary>The base of the cmdlets that put load on one target.</summary>
public abstract class OneTargetCmdlet : LoadCmdlet
{
    private protected OneTargetCmdlet() { }

    [Parameter]
    public string? BaseUri { get; set; }

    [Parameter]
    public object? Watch { get; set; }

    [Parameter]
    public IDictionary? Sink { get; set; }

    [Parameter]
    public IDictionary? Tag { get; set; }

    [Parameter, AllowNull, AllowEmptyCollection]
    public PSSession[]? Session { get; set; }

    [Parameter]
    public string? Broker { get; set; }

    [Parameter]
    public string? Cluster { get; set; }

    [Parameter]
    public object? Agents { get; set; }

    [Parameter]
    public object? AgentTimeout { get; set; }

    [Parameter]
    public IDictionary? BrokerOption { get; set; }

    [Parameter]
    public IDictionary? Placement { get; set; }

    /// <summary>Checks the cmdlet's own parameters, and says what it would do.</summary>
    private protected abstract (string Preview, Func<RunServices, ITestRun> Create) Arrange(Plan plan);

    private protected override void Run()
    {
        var plan = ReadPlan(nameof(BaseUri));
        var (preview, create) = Arrange(plan);
        Run(plan, preview, create);
    }
}
