using System.Collections;
using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Messaging;
using PerfOps.Messaging.Abstractions;
using PerfOps.Messaging.Plans;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Results;

namespace PerfOps.Base;

/// <summary>The base of the cmdlets that look into a broker, or move a few messages.</summary>
public abstract class BrokerCmdlet : PerfCmdlet
{
    private static readonly string[] OptionParameters = ["Selector", "Subscription", "Batch"];

    private BrokerClient? inspector;

    private protected BrokerCmdlet() { }

    [Parameter(Position = 0), Alias("Url")]
    public string? Uri { get; set; }

    [Parameter(Position = 1), Alias("Topic")]
    public string[]? Queue { get; set; }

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

    private protected PlanContext Context { get; private set; } = null!;

    private protected BrokerEndpoint Endpoint { get; private set; } = null!;

    private protected BrokerClient Broker =>
        inspector ??= new BrokerClient(Endpoint, TimeSpan.FromSeconds(30), Stopped);

    private protected string Destination =>
        Destinations.One(Arguments[nameof(Queue)] ?? throw new PerfOpsException("Give -Queue."), Context.Templates);

    private protected override void Prepare()
    {
        var binder = new PlanBinder(Arguments, text => Warn(text)) { IsQueue = true };
        var owner = new Field(Arguments.Map([]), "");
        var diagnostics = new DiagnosticBag();
        Context = new PlanContext(owner.OpenMap(), binder.Settings(), binder.Surroundings(), diagnostics);
        var connection = new ConnectionReader(Context).Read();
        diagnostics.ThrowIfAny();
        var options = Arguments.Map(OptionParameters);
        options = options with
        {
            Entries = [.. options.Entries, .. (Arguments[nameof(Option)]?.Node as MapNode)?.Entries ?? []],
        };
        Endpoint = new BrokerReader(Context, connection).Read(
            Arguments[nameof(Uri)],
            new Field(options, "Option"),
            new BrokerUsage(Publishes: false) { IsByHand = true },
            owner
        );
    }

    private protected override void Release() => inspector?.DisposeAsync().AsTask().Wait(CancellationToken.None);

    private protected static PerfMessage Shown(string queue, long number, Message message) =>
        new(queue, number, message.Body.ToArray(), message.Headers?.ToDictionary() ?? [])
        {
            Id = message.Id,
            Properties = message.Properties,
            Key = message.Key,
            ContentType = message.ContentType,
        };

    /// <summary>Waits on the pipeline thread, and keeps secrets out of what a client library says.</summary>
    private protected T Wait<T>(Task<T> work)
    {
        Wait((Task)work);
        return work.Result;
    }

    private protected void Wait(Task work)
    {
        try
        {
            work.GetAwaiter().GetResult();
        }
        catch (PerfOpsException error)
        {
            throw Stopping
                ? new PipelineStoppedException()
                : new PerfOpsException(Context.Templates.Secrets.Redact(error.Message));
        }
    }
}
