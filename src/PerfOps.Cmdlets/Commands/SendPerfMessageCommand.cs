using System.Collections;
using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Engine.Users;
using PerfOps.Messaging.Abstractions;
using PerfOps.Messaging.Execution;
using PerfOps.Messaging.Plans;
using PerfOps.Parsing;
using PerfOps.Results;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Commands;

[Cmdlet(VerbsCommunications.Send, "PerfMessage", SupportsShouldProcess = true)]
public sealed class SendPerfMessageCommand : BrokerCmdlet
{
    private readonly VirtualUserPool userPool = new(TimeProvider.System, text => text);
    private readonly long seed = Random.Shared.Next();
    private long sent;

    [Parameter(Position = 2, ValueFromPipeline = true)]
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
    public object? Count { get; set; }

    [Parameter]
    public object? Batch { get; set; }

    private protected override void Process()
    {
        var queue = Destination;
        var count = Arguments[nameof(Count)]?.Whole(1, 1L << 40) ?? 1;
        var piped = (Body is PSObject wrapped ? wrapped.BaseObject : Body) as PerfMessage;
        var fields = new Field(
            piped is null
                ? Arguments.Map(BrokerKeys.Message.Except([nameof(File)]), (nameof(File), Arguments.File(nameof(File))))
                : Arguments.Map(["Headers", "ContentType"], ("Body", new ObjectNode(Arguments.At, piped.Body))),
            ""
        ).OpenMap();
        var payload = new PayloadReader(Context).Read(fields, Endpoint.Capabilities);
        if (
            !ShouldProcess(LogText.Line($"{queue} on {Endpoint.Name}"), $"Send {NumberFormat.Plural(count, "message")}")
        )
        {
            return;
        }

        for (; count > 0; count--)
        {
            var message = Build(payload);
            Wait(
                Broker.SendAsync(
                    queue,
                    piped is null
                        ? message
                        : message with
                        {
                            Headers = message.Headers ?? piped.Headers,
                            ContentType = ContentType ?? piped.ContentType,
                            Properties = piped.Properties,
                        }
                )
            );
        }

        // Whatever piped this message here may forget it as soon as this returns.
        Wait(Broker.FlushAsync());
    }

    private Message Build(Payload payload)
    {
        try
        {
            return payload.Build(new Iteration(userPool, new VirtualUser(1), ++sent, seed), TimeSpan.Zero, trace: null);
        }
        catch (TemplateRenderException error)
        {
            throw new PerfOpsException($"{error.Message}. To send the braces themselves, put a backslash before them.");
        }
    }
}
