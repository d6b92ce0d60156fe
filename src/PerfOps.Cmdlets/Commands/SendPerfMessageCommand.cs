using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding.Options;
using PerfOps.Engine.Users;
using PerfOps.Messaging.Abstractions;
using PerfOps.Messaging.Execution;
using PerfOps.Messaging.Plans;
using PerfOps.Parameters;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Results;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Commands;

/// <summary>Publishes a few messages, and waits for the broker to confirm them.</summary>
[Cmdlet(VerbsCommunications.Send, "PerfMessage", SupportsShouldProcess = true)]
[Takes<ContentOptions>]
[Takes<BrokerShorthandOptions>("Batch", "Create")]
public sealed partial class SendPerfMessageCommand : BrokerCmdlet
{
    private readonly VirtualUserPool userPool = new(TimeProvider.System, redact: text => text);
    private readonly long seed = Random.Shared.Next();
    private long sentCount;

    [Parameter(Position = 2, ValueFromPipeline = true)]
    public object? Body { get; set; }

    [Parameter, WholeNumber<long>(1, PlanLimits.MaxCount)]
    public long? Count { get; set; }

    // Receive-PerfMessage acknowledges what it has handed on, so a message that was not sent would be lost.
    private protected override bool StopsAtAnyError => PipedMessage is not null;

    private PerfMessage? PipedMessage => (Body is PSObject wrapped ? wrapped.BaseObject : Body) as PerfMessage;

    private protected override void Process()
    {
        var queue = Destination;
        var piped = PipedMessage;
        var content = BindContent(piped).ToTable().ToFields(Context.At);
        var payload = new PayloadReader(PlanContext).Read(content, Endpoint);
        var count = Count ?? payload.BodyCount;
        if (
            !ShouldProcess(LogText.Line($"{queue} on {Endpoint.Name}"), $"Send {NumberFormat.Plural(count, "message")}")
        )
        {
            return;
        }

        for (long sent = 0; sent < count; sent++)
        {
            var message = Build(payload);
            if (piped is not null)
            {
                var received = piped.Received as Message;
                message = message with
                {
                    TypedHeaders = message.Headers is null ? received?.TypedHeaders : null,
                    Original = received?.Original,
                    Headers = message.Headers ?? piped.Headers,
                    ContentType = ContentType ?? piped.ContentType,
                    Properties = Overlay(piped.Properties, message.Properties),
                };
            }

            Wait(Broker.SendAsync(queue, message));
        }

        // Whatever piped this message here may forget it as soon as this returns.
        Wait(Broker.FlushAsync());
    }

    private static IReadOnlyDictionary<string, string>? Overlay(
        IReadOnlyDictionary<string, string>? original,
        IReadOnlyDictionary<string, string>? stated
    ) => stated?.UnionBy(original ?? stated, pair => pair.Key).ToDictionary() ?? original;

    private ContentOptions BindContent(PerfMessage? piped)
    {
        var content = Context.Read<ContentOptions>();
        if (piped is null)
        {
            return content;
        }

        var body = new Field(new ObjectNode(Context.At, piped.Body), "");
        return new ContentOptions
        {
            Header = content.Header,
            Body = body,
            ContentType = ContentType,
        };
    }

    private Message Build(Payload payload)
    {
        sentCount++;
        try
        {
            return payload.Build(
                new Iteration(userPool, new VirtualUser(1), sentCount, seed),
                TimeSpan.Zero,
                trace: null,
                number: sentCount - 1
            );
        }
        catch (TemplateRenderException error)
        {
            throw new PerfOpsException($"{error.Message}. To send the braces themselves, put a backslash before them.");
        }
    }
}
