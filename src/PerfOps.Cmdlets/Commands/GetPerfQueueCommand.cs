using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Messaging.Plans;
using PerfOps.Results;
using PerfOps.Thresholds;

namespace PerfOps.Commands;

/// <summary>Lists a broker's queues, with their depth and their consumers.</summary>
[Cmdlet(VerbsCommon.Get, "PerfQueue")]
[OutputType(typeof(QueueRow))]
public sealed class GetPerfQueueCommand : BrokerCmdlet
{
    private protected override void Process()
    {
        var patterns = Context.Data(nameof(Queue)) is { } named
            ? Destinations.Read(named, PlanContext.Templates)
            : ["*"];
        var seen = new HashSet<string>();
        ForEachInput(patterns, pattern => ForEachInput(NamesMatching(pattern).Where(seen.Add), WriteState));
    }

    private void WriteState(string name)
    {
        var state = Wait(Broker.StateAsync(name));
        WriteObject(new QueueRow(state.Name, state.Depth, state.Consumers));
    }

    // A plain name is not looked up in the list, which some brokers cannot give.
    private IEnumerable<string> NamesMatching(string pattern) =>
        pattern.Contains('*') ? Wait(Broker.ListAsync()).Where(name => Rule.Matches(pattern, name)) : [pattern];
}
