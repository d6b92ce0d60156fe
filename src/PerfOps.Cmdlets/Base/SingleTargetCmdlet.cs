using PerfOps.Binding.Options;

namespace PerfOps.Base;

/// <summary>
/// The further parameters of the cmdlets that load one target: its address, what to watch, and the hosts to load it
/// from.
/// </summary>
[Takes<PlanOptions>("BaseUri")]
[Takes<TestOptions>("Watch")]
[Takes<LiveMetricsOptions>]
[Takes<RequestLogOptions>]
[Takes<HostOptions>(Except = ["Pair", "Shard", "StartAt"])]
public abstract partial class SingleTargetCmdlet : LoadCmdlet
{
    private protected SingleTargetCmdlet() { }
}
