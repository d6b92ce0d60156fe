using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Results;
using PerfOps.Runtime;
using PerfOps.Storage;
using PerfOps.Text;

namespace PerfOps.Commands;

[Cmdlet(VerbsCommunications.Receive, "PerfMessage", SupportsShouldProcess = true)]
[OutputType(typeof(PerfMessage))]
public sealed class ReceivePerfMessageCommand : BrokerCmdlet
{
    [Parameter]
    public object? Count { get; set; }

    [Parameter]
    public object? Timeout { get; set; }

    [Parameter]
    public string? Selector { get; set; }

    [Parameter, Alias("Durable")]
    public string? Subscription { get; set; }

    [Parameter]
    public string? OutFolder { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override void Process()
    {
        var queue = Destination;
        var count = Arguments[nameof(Count)]?.Whole(1, 1L << 40) ?? 1;
        var wait = Arguments[nameof(Timeout)]?.PositiveDuration() ?? TimeSpan.FromSeconds(5);
        var prefix = OutFolder is null
            ? null
            : Path.Combine(
                ResolvePath(OutFolder),
                FormattableString.Invariant($"{DateTime.UtcNow:yyyyMMdd-HHmmss-fff}-")
            );
        if (Endpoint.Capabilities.AcksOnSend)
        {
            throw new PerfOpsException(
                "With automatic acknowledgements, more messages would be destroyed than are shown."
            );
        }

        if (
            !ShouldProcess(
                LogText.Line($"{queue} on {Endpoint.Name}"),
                $"Consume {NumberFormat.Plural(count, "message")}"
            )
        )
        {
            return;
        }

        if (Wait(Broker.NeedsConsentAsync(queue, knowsItsOwn: false)))
        {
            new ConsumeConfirmation(this, Force, Stopped).Require(queue);
        }

        var messages = Broker.ReceiveAsync(queue, count, wait, Stopped).GetAsyncEnumerator(Stopped);
        var number = 0L;
        try
        {
            while (Wait(messages.MoveNextAsync().AsTask()))
            {
                var message = Shown(queue, ++number, messages.Current);
                if (prefix is not null)
                {
                    AtomicFile.Write(FormattableString.Invariant($"{prefix}{number:000000}.msg"), file =>
                        file.Write(message.Body)
                    );
                }

                WriteObject(message);
            }
        }
        finally
        {
            Wait(messages.DisposeAsync().AsTask());
        }

        Warn(
            number < count
                ? $"No further message came within {Durations.Format(wait)}, after {NumberFormat.Count(number)} of {NumberFormat.Count(count)}."
                : null
        );
    }
}
