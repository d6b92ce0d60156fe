using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Messaging;
using PerfOps.Messaging.Abstractions;
using PerfOps.Messaging.Plans;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Results;

namespace PerfOps.Base;

/// <summary>The base of the cmdlets that look into a broker, or move a few messages.</summary>
[Takes<ConnectionOptions>]
[Takes<PlanOptions>("EnvFile")]
[Takes<QueueOptions>("Option")]
public abstract partial class BrokerCmdlet : PerfCmdlet
{
    private static readonly TimeSpan BrokerTimeout = TimeSpan.FromSeconds(30);

    private BrokerClient? client;

    private protected BrokerCmdlet() { }

    [Parameter(Position = 0), Alias("Url")]
    public string? Uri { get; set; }

    [Parameter(Position = 1), Alias("Topic")]
    public string[]? Queue { get; set; }

    /// <summary>Reads templates, and knows the secrets to keep out of errors.</summary>
    private protected PlanContext PlanContext { get; private set; } = null!;

    private protected BrokerEndpoint Endpoint { get; private set; } = null!;

    private protected BrokerClient Broker => client ??= new BrokerClient(Endpoint, BrokerTimeout, Context.Stopped);

    /// <summary>The one queue or topic that -Queue names.</summary>
    private protected string Destination =>
        Destinations.One(
            Context.Data(nameof(Queue)) ?? throw new PerfOpsException("Give -Queue."),
            PlanContext.Templates
        );

    private protected static PerfMessage ToPerfMessage(string queue, long number, Message message) =>
        new(queue, number, message.Body.ToArray(), new NamedValues<string>(message.Headers?.ToDictionary() ?? []))
        {
            Id = message.Id,
            Received = message with { Body = default },
            Properties = message.Properties is { } properties ? new NamedValues<string>(properties) : null,
            Key = message.Key,
            ContentType = message.ContentType,
        };

    private protected override void Prepare()
    {
        var emptyPlan = new Field(new MapNode(Context.At, []), "");
        var diagnostics = new DiagnosticBag();
        PlanContext = new PlanContext(
            emptyPlan.OpenMap(),
            Context.Read<ConnectionOptions>().ToTable().ToFields(Context.At),
            PlanEnvironmentBinder.Bind(Context, EnvFile),
            diagnostics
        );
        var connection = PlanContext.Connection;
        diagnostics.ThrowIfAny();

        var options = Context.Read<BrokerShorthandOptions>().ToTable();
        options.Add((Context.Data(nameof(Option))?.Node as MapNode)?.Entries ?? []);
        Endpoint = new BrokerReader(PlanContext, connection).Read(
            Context.Data(nameof(Uri)),
            new Field(options.ToNode(Context.At), nameof(Option)),
            new BrokerUsage(Publishes: false) { IsByHand = true },
            emptyPlan
        );
        Context.Verbose($"The broker is {Endpoint.Name}.");
    }

    private protected override void Release() => client?.DisposeAsync().AsTask().Wait(CancellationToken.None);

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
        catch (PerfOpsException) when (Stopping)
        {
            throw new PipelineStoppedException();
        }
        catch (PerfOpsException error)
        {
            throw new PerfOpsException(PlanContext.Templates.Secrets.RedactMessage(error.Message));
        }
    }
}
