using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Protocols.Http;
using PerfOps.Protocols.Http.Client;
using PerfOps.Protocols.Streams;

namespace PerfOps.Protocols.WebSockets;

/// <summary>A step on a user's WebSocket, which it opens if that is not open.</summary>
internal sealed record WebSocketStep(string Name, string Identity, RequestTemplate Request, StreamLimits Limits)
    : RequestStep(Name, Identity, Request),
        IRunnableStep
{
    public override bool MayStream => true;

    /// <summary>The address as it was written. Steps with the same one share their user's connection.</summary>
    public required string Connection { get; init; }

    /// <summary>Null when it sends nothing.</summary>
    public OutgoingMessage? Message { get; init; }

    /// <summary>Whether it closes the connection when it is done.</summary>
    public bool Closes { get; init; }

    /// <summary>Whether it waits for anything from the server.</summary>
    public bool Receives => !Request.Checks.IsEmpty || Limits.Events is not null || Limits.Listen is not null;

    public override string? SideEffect => Message is null ? null : $"the step '{Name}' sends messages";

    public override TimeSpan PlannedDuration => Limits.PlannedDuration;

    public IStepAction CreateAction(StepServices services) =>
        new WebSocketAction(
            this,
            new StreamOpener(this, services, WebSocketHandshake.AcceptHeader),
            services.Shared(() => new OpenWebSockets())
        );
}
