using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Protocols.Http;
using PerfOps.Protocols.Http.Client;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Protocols.Streams;

namespace PerfOps.Protocols.Sse;

/// <summary>A step that sends one request, and receives server-sent events in reply.</summary>
internal sealed record SseStep(string Name, string Identity, RequestTemplate Request, StreamLimits Limits)
    : RequestStep(Name, Identity, Request),
        IRunnableStep
{
    public override bool MayStream => true;

    public override string? SideEffect =>
        Request.Method == "GET" ? null : $"the step '{Name}' writes ({Request.Method})";

    public override TimeSpan PlannedDuration => Limits.PlannedDuration;

    public IStepAction CreateAction(StepServices services) =>
        new SseAction(
            Request.Checks,
            Limits,
            new StreamOpener(this, services, ReplyParts.ContentType, ReplyParts.ContentEncoding)
        );
}
