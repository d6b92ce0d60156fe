using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Commands;

[Cmdlet(VerbsCommon.Get, "PerfMessage")]
[OutputType(typeof(PerfMessage))]
public sealed class GetPerfMessageCommand : BrokerCmdlet
{
    private const int UsualCount = 100;
    private const int MostShown = 60_000;

    [Parameter]
    public object? Count { get; set; }

    [Parameter]
    public object? Number { get; set; }

    [Parameter]
    public string? Selector { get; set; }

    private protected override void Process()
    {
        var queue = Destination;
        var first = Arguments[nameof(Number)]?.Whole(1, MostShown);
        var count = Arguments[nameof(Count)]?.Whole(1, MostShown) ?? (first is null ? UsualCount : 1);
        var found = new List<PerfMessage>();
        var number = 0;
        Wait(Broker.BrowseAsync(queue, message =>
            {
                found.AddRange(++number < first ? [] : [Shown(queue, number, message)]);
                return found.Count < count;
            }));
        Warn(found.Exists(message => message.Headers.ContainsKey("x-delivery-count")) ? Broker.BrowsingHarm : null);
        WriteObject(found, enumerateCollection: true);
        Warn(
            Count is null && first is null && found.Count == UsualCount
                ? "Only the first 100 messages are shown. Give -Count for more."
            : first > number ? $"'{queue}' holds only {NumberFormat.Plural(number, "message")}."
            : null
        );
    }
}
