using System.Collections;
using System.Collections.Concurrent;
using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Cluster.Agents;
using PerfOps.Formats.Plans.NBomber;
using PerfOps.Remoting;
using PerfOps.Runtime;
using PerfOps.Text;

namespace PerfOps.Commands;

[Cmdlet(VerbsLifecycle.Start, "PerfAgent", SupportsShouldProcess = true)]
public sealed class StartPerfAgentCommand : PerfCmdlet
{
    [Parameter(Position = 0)]
    public string? Broker { get; set; }

    [Parameter]
    public string? Cluster { get; set; }

    [Parameter]
    public string? Group { get; set; }

    [Parameter]
    public string? Name { get; set; }

    [Parameter]
    public string[]? Allow { get; set; }

    [Parameter]
    public string[]? OfferVariable { get; set; }

    [Parameter]
    public IDictionary? BrokerOption { get; set; }

    [Parameter]
    public string? Config { get; set; }

    [Parameter]
    public object? Duration { get; set; }

    private protected override void Process()
    {
        var settings = ClusterSettings.Read(
            Config is null ? null : DataFile.Read(ResolvePath(Config), text => Warn(text))
        );
        var address = MqttChannelSettings.Read(
            Arguments[nameof(Broker)]
                ?? settings?.Broker
                ?? throw new PerfOpsException("Give -Broker, the URL of an MQTT broker."),
            Arguments[nameof(Cluster)]
                ?? settings?.Id
                ?? throw new PerfOpsException("Give -Cluster, an id that the coordinator uses too."),
            Arguments[nameof(BrokerOption)],
            new PlanBinder(Arguments, text => Warn(text)).Surroundings()
        );
        var allowed = new AllowList(
            Arguments[nameof(Allow)]
                ?? throw new PerfOpsException("Give -Allow: the hosts that this agent may send load to.")
        );
        var duration = Arguments[nameof(Duration)]?.PositiveDuration();
        if (!ShouldProcess(LogText.Line($"{address}"), "Wait for work"))
        {
            return;
        }

        using var notes = new BlockingCollection<string>();
        using var end = CancellationTokenSource.CreateLinkedTokenSource(Stopped);
        using var guard = new SignalGuard(_ => end.Cancel(), Stopped);
        using var agent = new Agent(
            address,
            Name ?? Environment.MachineName,
            Group ?? settings?.AgentGroup?.Text(),
            PlanLoader.ForAgent(allowed, OfferVariable ?? []),
            notes.Add
        );
        agent.OpenAsync(end.Token).GetAwaiter().GetResult();
        end.CancelAfter(duration ?? Timeout.InfiniteTimeSpan);
        notes.Add($"Waiting for work on {address}.");
        while (!end.IsCancellationRequested)
        {
            if (notes.TryTake(out var note, TimeSpan.FromMilliseconds(100)))
            {
                WriteInformation(
                    new HostInformationMessage { Message = LogText.Line($"PerfOps agent: {note}") },
                    ["PSHOST"]
                );
            }
        }
    }
}
