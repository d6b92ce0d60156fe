using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Runspaces;
using PerfOps.Binding.Options;
using PerfOps.Parameters;
using PerfOps.Remoting;

namespace PerfOps.Base;

/// <summary>
/// The further parameters of the cmdlets that load one target: its address, what to watch, and the hosts to load it
/// from.
/// </summary>
public abstract class SingleTargetCmdlet : LoadCmdlet
{
    private protected SingleTargetCmdlet() { }

    [Parameter]
    public string? BaseUri { get; set; }

    [Parameter]
    public object? Watch { get; set; }

    [Parameter, WholeNumber<int>(1, ushort.MaxValue)]
    public int? Dashboard { get; set; }

    [Parameter, PlanData(typeof(IDictionary))]
    public IDictionary? Sink { get; set; }

    [Parameter]
    public IDictionary? Tag { get; set; }

    [Parameter, AllowNull, AllowEmptyCollection]
    public PSSession[]? Session { get; set; }

    [Parameter, Alias("AgentBroker")]
    public string? Broker { get; set; }

    [Parameter]
    public string? Cluster { get; set; }

    [Parameter, WholeNumber<int>(1, LoadDistribution.MaxAgents)]
    public int? Agents { get; set; }

    [Parameter, Duration]
    public TimeSpan? AgentTimeout { get; set; }

    [Parameter, PlanData(typeof(IDictionary))]
    public IDictionary? BrokerOption { get; set; }

    [Parameter]
    public IDictionary? Placement { get; set; }

    private protected override PlanOptions BindPlanOptions() =>
        base.BindPlanOptions() with
        {
            BaseUri = Context.Data(nameof(BaseUri)),
            Watch = Context.Data(nameof(Watch)),
        };

    private protected HostOptions BindHostOptions() =>
        new()
        {
            // A failed New-PSSession gives null, which must not turn into a load from this machine.
            Sessions = Context.IsBound(nameof(Session)) ? Session ?? [] : null,
            Broker = Context.Data(nameof(Broker)),
            Cluster = Context.Data(nameof(Cluster)),
            Agents = Agents,
            AgentTimeout = AgentTimeout,
            BrokerOption = Context.Data(nameof(BrokerOption)),
            Placement = Context.Data(nameof(Placement)),
        };

    private protected LiveMetricsOptions BindLiveMetricsOptions() =>
        new(Context.Data(nameof(Sink)), Context.Data(nameof(Tag)), Dashboard);
}
