using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Messaging.Plans;
using PerfOps.Results;
using PerfOps.Thresholds;

namespace PerfOps.Commands;

[Cmdlet(VerbsCommon.Get, "PerfQueue")]
[OutputType(typeof(QueueRow))]
public sealed class GetPerfQueueCommand : BrokerCmdlet
{
    private protected override void Process()
    {
        var patterns = Arguments[nameof(Queue)] is { } named ? Destinations.Read(named, Context.Templates) : ["*"];
        var names = patterns.SelectMany(pattern =>
            pattern.Contains('*') ? Wait(Broker.ListAsync()).Where(name => Rule.Matches(pattern, name)) : [pattern]
        );
        foreach (var state in names.Distinct().Select(name => Wait(Broker.StateAsync(name))))
        {
            WriteObject(new QueueRow(state.Name, state.Depth, state.Consumers));
        }
    }
}
