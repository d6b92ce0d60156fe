using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Runspaces;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Execution;
using PerfOps.Results;

namespace PerfOps.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "PerfQueue", SupportsShouldProcess = true)]
[OutputType(typeof(PerfResult))]
public sealed class InvokePerfQueueCommand : PlanCmdlet
{
    [Parameter(Position = 0, ValueFromPipeline = true), Alias("Plan")]
    public string? Path { get; set; }

    [Parameter, Alias("Url")]
    public string? Uri { get; set; }

    [Parameter]
    public string? ConsumerUri { get; set; }

    [Parameter, Alias("Topic")]
    public object? Queue { get; set; }

    [Parameter]
    public object? Producers { get; set; }

    [Parameter]
    public object? Consumers { get; set; }

    [Parameter]
    public object? Rate { get; set; }

    [Parameter, Alias("Stages")]
    public object? Stage { get; set; }

    [Parameter]
    public object? Interval { get; set; }

    [Parameter]
    public object? StartDelay { get; set; }

    [Parameter]
    public object? Duration { get; set; }

    [Parameter, Alias("Count")]
    public object? Iterations { get; set; }

    [Parameter]
    public object? Repeat { get; set; }

    [Parameter]
    public object? Body { get; set; }

    [Parameter]
    public object? Json { get; set; }

    [Parameter]
    public string? File { get; set; }

    [Parameter]
    public object? Size { get; set; }

    [Parameter]
    public object? RandomJson { get; set; }

    [Parameter]
    public string? ContentType { get; set; }

    [Parameter, Alias("Headers")]
    public IDictionary? Header { get; set; }

    [Parameter]
    public object? ConsumerRate { get; set; }

    [Parameter]
    public object? ConsumerDelay { get; set; }

    [Parameter]
    public object? ConfirmWindow { get; set; }

    [Parameter]
    public object? Prefetch { get; set; }

    [Parameter]
    public object? Connections { get; set; }

    [Parameter]
    public PSCredential? Credential { get; set; }

    [Parameter]
    public object? Token { get; set; }

    [Parameter]
    public IDictionary? Auth { get; set; }

    [Parameter]
    public object? Certificate { get; set; }

    [Parameter]
    public SwitchParameter SkipCertificateCheck { get; set; }

    [Parameter]
    public string? EnvFile { get; set; }

    [Parameter]
    public IDictionary? Option { get; set; }

    [Parameter, Alias("Thresholds"), ArgumentCompleter(typeof(ChoiceCompleter))]
    public object? Threshold { get; set; }

    [Parameter]
    public object? Watch { get; set; }

    [Parameter]
    public IDictionary? Sink { get; set; }

    [Parameter]
    public IDictionary? Tag { get; set; }

    [Parameter]
    public SwitchParameter Keep { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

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
    public SwitchParameter Pair { get; set; }

    [Parameter]
    public string? Shard { get; set; }

    [Parameter]
    public object? StartAt { get; set; }

    private protected override void Process()
    {
        var plan = ReadPlan(new PlanBinder(Arguments, text => Warn(text)) { IsQueue = true }.Bind([]));
        Run(plan, PlanPreview.Describe(plan), services => new PlanRunner(plan, services));
    }
}
